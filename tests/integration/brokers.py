"""Real Kafka and real Redis for the tests, as local processes or in Docker."""

import os
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import redis

from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from konsai_services.embedded.valkey import EmbeddedValkey
from tests.integration.waiting import until

REDIS_PASSWORD = "test-password"


@dataclass
class Brokers:
    """Each server has `kill()`, a SIGKILL, and `start()`, which brings it back with its data."""

    kafka: Any
    redis: Any

    @property
    def variables(self):
        return {"KONSAI_KAFKA": self.kafka.address, "KONSAI_REDIS": self.redis.url}


@contextmanager
def running_brokers(folder):
    """KONSAI_TEST_BROKERS chooses. Docker is never probed for: a missing broker is a failure."""
    choice = os.environ.get("KONSAI_TEST_BROKERS", "local")
    assert choice in ("local", "docker"), "KONSAI_TEST_BROKERS is 'local' or 'docker'"
    with ExitStack() as stack:
        if choice == "docker":
            yield _in_docker(stack)
        else:
            valkey = _LocalRedis(
                folder / "redis", port=free_port(), password=REDIS_PASSWORD, restart=False
            )
            kafka = LocalKafka(folder / "kafka")
            yield Brokers(stack.enter_context(kafka), stack.enter_context(valkey))


class _LocalRedis(EmbeddedValkey):
    def kill(self):
        self._server.kill()
        self.stop()


class _Contained:
    def __init__(self, container, answers, **addresses):
        self._container, self._answers = container.get_wrapped_container(), answers
        vars(self).update(addresses)

    def kill(self):
        self._container.kill("SIGKILL")
        self._container.wait()

    def start(self):
        self._container.start()
        until(self._answers, "the container to answer")


def _in_docker(stack):
    from testcontainers.community.kafka import KafkaContainer
    from testcontainers.community.redis import RedisContainer

    # Fixed ports, since Docker would give a restarted container new ones.
    kafka_port, redis_port = free_port(), free_port()
    kafka = KafkaContainer("confluentinc/cp-kafka:7.6.0").with_kraft()
    kafka.with_env("KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS", "1000")
    kafka.with_bind_ports(str(kafka.port), (LOOPBACK, kafka_port))
    store = RedisContainer("redis:7.4", password=REDIS_PASSWORD)
    store.with_command(
        f"redis-server --requirepass {REDIS_PASSWORD} --appendonly yes --appendfsync always"
    )
    store.with_bind_ports(str(store.port), (LOOPBACK, redis_port))
    stack.enter_context(kafka)
    stack.enter_context(store)
    url = f"redis://:{REDIS_PASSWORD}@{LOOPBACK}:{redis_port}"

    def kafka_answers():
        probe = "kafka-broker-api-versions --bootstrap-server localhost:9092"
        return kafka.exec(probe).exit_code == 0

    def redis_answers():
        try:
            with redis.Redis.from_url(url) as client:
                return client.ping()
        except redis.RedisError:
            return False

    return Brokers(
        _Contained(kafka, kafka_answers, address=kafka.get_bootstrap_server()),
        _Contained(store, redis_answers, url=url),
    )
