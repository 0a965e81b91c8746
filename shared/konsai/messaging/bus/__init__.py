"""How messages travel between the services: on Redis Streams or on Kafka."""
