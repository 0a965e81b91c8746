# Kafka, Redis and the four services on one machine. See docs/operations.md.
#   docker compose up --build --wait
#   docker compose logs request-ingest     # shows the first operator key, unless you set one

name: konsai

x-settings: &settings
  KONSAI_KAFKA: kafka:19092
  KONSAI_REDIS: redis://redis:6379
  KONSAI_OPERATOR_KEY: ${KONSAI_OPERATOR_KEY:-}
  KONSAI_BACKLOG: ${KONSAI_BACKLOG:-}
  KONSAI_CLOCK: ${KONSAI_CLOCK:-}
  KONSAI_CORS_ORIGINS: ${KONSAI_CORS_ORIGINS:-}
  KONSAI_EFFORT: ${KONSAI_EFFORT:-}
  KONSAI_KEEP_DAYS: ${KONSAI_KEEP_DAYS:-}
  KONSAI_LOG_LEVEL: ${KONSAI_LOG_LEVEL:-}
  KONSAI_PUBLIC_URL: ${KONSAI_PUBLIC_URL:-}
  KONSAI_QUEUE_WAIT_S: ${KONSAI_QUEUE_WAIT_S:-}
  KONSAI_RATE_LIMIT: ${KONSAI_RATE_LIMIT:-}

x-logging: &logging
  driver: local

x-service: &service
  build:
    context: .
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  environment:
    <<: *settings
    KONSAI_METRICS_PORT: "9100"
  depends_on:
    kafka: {condition: service_healthy}
    redis: {condition: service_healthy}

services:
  request-ingest:
    <<: *service
    command: [serve, request-ingest]
    environment: *settings
    ports: ["127.0.0.1:${KONSAI_PORT:-8000}:8000"]

  matching-engine:
    <<: *service
    command: [serve, matching-engine]

  route-logger:
    <<: *service
    command: [serve, route-logger]

  fairness-evaluator:
    <<: *service
    command: [serve, fairness-evaluator]

  kafka:
    image: apache/kafka:4.0.0
    restart: unless-stopped
    logging: *logging
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      CLUSTER_ID: a29uc2FpLWNvbXBvc2UtMQ
      KAFKA_HEAP_OPTS: -Xms256m -Xmx512m
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://localhost:19093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:19093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      # With no replica to fall back on, this bounds what a power cut can take.
      KAFKA_LOG_FLUSH_INTERVAL_MS: "2000"
      KAFKA_LOG_FLUSH_SCHEDULER_INTERVAL_MS: "2000"
    healthcheck:
      test:
        - CMD-SHELL
        - KAFKA_HEAP_OPTS=-Xmx128m /opt/kafka/bin/kafka-broker-api-versions.sh --bootstrap-server kafka:19092 >/dev/null
      interval: 30s
      timeout: 20s
      start_period: 90s

  # No port is published: only the services can reach it.
  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    logging: *logging
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 30s

volumes:
  kafka:
  redis:
