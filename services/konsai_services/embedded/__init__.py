"""Servers that Konsai runs itself, for those who have no Redis or Kafka."""
