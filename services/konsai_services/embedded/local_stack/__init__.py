"""Real Apache Kafka, Redis and the four services on one machine, without Docker."""
