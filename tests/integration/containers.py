"""Kafka and Redis from testcontainers, with the images and settings of docker-compose.yml."""

import asyncio
from contextlib import contextmanager
from pathlib import Path

import redis
import yaml

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.bus.kafka.access import KafkaAccess
from konsai.messaging.bus.kafka.topic_setup import check_topics
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from tests.integration.waiting import until

COMPOSE = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())
# What the tests need beyond a server's settings: short sessions, and quick restarts.
_FOR_TESTS = {
    "KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS": "1000",
    "KAFKA_BROKER_SESSION_TIMEOUT_MS": "4000",
    "KAFKA_BROKER_HEARTBEAT_INTERVAL_MS": "500",
    "KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS": "1",
}


class Contained:
    def __init__(self, container, answers, **addresses):
        self._container, self._answers = container.get_wrapped_container(), answers
        vars(self).update(addresses)
        until(answers, "the container to answer")

    def kill(self):
        self._container.kill("SIGKILL")
        self._container.wait()

    def start(self):
        self._container.start()
        until(self._answers, "the container to answer")


@contextmanager
def kafka_container():
    service, port = COMPOSE["services"]["kafka"], free_port()
    address = f"{LOOPBACK}:{port}"
    # Outside Compose the name "kafka" means nothing, and the broker calls only itself there.
    advertised = {"KAFKA_ADVERTISED_LISTENERS": f"INSIDE://localhost:19092,HOST://{address}"}

    def answers():
        try:
            asyncio.run(check_topics(KafkaAccess((address,)), []))
        except BusUnavailableError:
            return False
        return True

    container = _published(service["image"], 9092, port)
    with container.with_envs(**service["environment"] | _FOR_TESTS | advertised):
        yield Contained(container, answers, address=address)


@contextmanager
def redis_container(password):
    service, port = COMPOSE["services"]["redis"], free_port()
    url = f"redis://:{password}@{LOOPBACK}:{port}"

    def answers():
        try:
            with redis.Redis.from_url(url) as client:
                return client.ping()
        except redis.RedisError:
            return False

    container = _published(service["image"], 6379, port)
    with container.with_command([*service["command"], "--requirepass", password]):
        yield Contained(container, answers, url=url)


def _published(image, inside, outside):
    from testcontainers.core.container import DockerContainer

    container = DockerContainer(image)
    # A fixed port, since Docker would give a restarted container a new one. `with_bind_ports`
    # takes no address and would publish on every interface; Docker's own client takes this pair.
    container.ports[str(inside)] = (LOOPBACK, outside)
    return container
