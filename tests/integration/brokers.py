"""Real Kafka and real Redis for the tests, as local processes or in Docker."""

import os
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import free_port
from konsai_services.embedded.valkey import EmbeddedValkey
from tests.integration.containers import kafka_container, redis_container

REDIS_PASSWORD = "test-password"


@dataclass
class Brokers:
    """Each server has `kill()`, a SIGKILL, and `start()`, which brings it back with its data."""

    kafka: Any
    redis: Any

    @property
    def variables(self):
        return {"KONSAI_KAFKA": self.kafka.address, "KONSAI_REDIS": self.redis.url}


def running_brokers(folder):
    """KONSAI_TEST_BROKERS chooses. Docker is never probed for: a missing broker is a failure."""
    choice = os.environ.get("KONSAI_TEST_BROKERS", "local")
    assert choice in ("local", "docker"), "KONSAI_TEST_BROKERS is 'local' or 'docker'"
    return _in_docker() if choice == "docker" else local_brokers(folder)


@contextmanager
def local_brokers(folder):
    valkey = LocalRedis(folder / "redis", port=free_port(), password=REDIS_PASSWORD, restart=False)
    with LocalKafka(folder / "kafka") as kafka, valkey:
        yield Brokers(kafka, valkey)


@contextmanager
def _in_docker():
    with kafka_container() as kafka, redis_container(REDIS_PASSWORD) as store:
        yield Brokers(kafka, store)


class LocalRedis(EmbeddedValkey):
    def kill(self):
        self._server.kill()
        self.stop()
