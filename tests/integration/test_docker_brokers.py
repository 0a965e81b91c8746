"""KONSAI_TEST_BROKERS=docker, through testcontainers itself, on a stand-in for Docker's client.

The stand-in runs each container's settings on a local server, so it also tries those of Compose.
It cannot show that the images exist, or that their start scripts read the settings as it does.
"""

import re
from collections import defaultdict
from types import SimpleNamespace

import docker
import pytest
import redis
from testcontainers.core.config import testcontainers_config

from konsai.messaging import topics
from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import LOOPBACK, free_port
from tests.integration.brokers import LocalRedis, running_brokers
from tests.integration.containers import COMPOSE
from tests.integration.deployments import IMPATIENT, REPLAYING, Deployment
from tests.integration.traffic import ride


class StandInContainer:
    def __init__(self, folder, image, *, command, environment, ports, **_):
        ((inside, (binding,)),) = docker.utils.convert_port_bindings(ports).items()
        assert binding["HostIp"] == LOOPBACK
        self.id = self.short_id = self.image = image
        self.removed, port = False, int(binding["HostPort"])
        if "kafka" in image:
            outside = defaultdict(free_port, {inside.removesuffix("/tcp"): port})
            self._server = LocalKafka(folder, port, _kafka_properties(environment, outside))
        else:
            assert (inside, command[0]) == ("6379/tcp", "redis-server")
            flags = dict(zip(command[1::2], command[2::2], strict=True))
            password = flags.pop("--requirepass")
            self._server = LocalRedis(folder, port=port, password=password, restart=False)
            self._flags = flags

    def start(self):
        self._server.start()
        if isinstance(self._server, LocalRedis):
            with redis.Redis.from_url(self._server.url) as client:
                for flag, value in self._flags.items():
                    client.config_set(flag.removeprefix("--"), value)

    def kill(self, signal):
        assert signal == "SIGKILL"
        self._server.kill()

    def wait(self):
        return {"StatusCode": 137}

    def remove(self, *, force, v):
        self._server.kill()
        self.removed = True


def _kafka_properties(environment, outside):
    """As the image reads them, with each of the container's ports moved to one on loopback."""

    def moved(address):
        host, port = address.groups()
        return address[0] if host == LOOPBACK else f"{LOOPBACK}:{outside[port]}"

    return {
        name.removeprefix("KAFKA_").lower().replace("_", "."): re.sub(
            r"([\w.]*):(\d+)", moved, value
        )
        for name, value in environment.items()
        if name.startswith("KAFKA_") and name not in ("KAFKA_HEAP_OPTS", "KAFKA_LOG_DIRS")
    }


@pytest.fixture
def containers(tmp_path, monkeypatch):
    def create(image, **options):
        made.append(StandInContainer(tmp_path / str(len(made)), image, **options))
        return made[-1]

    made = []
    client = SimpleNamespace(
        api=SimpleNamespace(headers={}),
        images=SimpleNamespace(get=lambda _: None),
        containers=SimpleNamespace(create=create),
        close=lambda: None,
    )
    monkeypatch.setattr(docker, "from_env", lambda **_: client)
    monkeypatch.setattr(testcontainers_config, "ryuk_disabled", True)
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/no-engine")
    monkeypatch.setenv("KONSAI_TEST_BROKERS", "docker")
    return made


def test_the_docker_brokers_serve_a_booking_and_keep_it_through_a_kill(containers, tmp_path):
    with running_brokers(tmp_path) as brokers:
        settings = brokers.variables | REPLAYING | IMPATIENT
        with Deployment(tmp_path / "konsai", settings, {"up": ["up"]}) as deployment:
            operator = deployment.up().operator
            area = operator.open_area()
            decision = operator.book(area, ride(0))
            brokers.redis.kill()
            brokers.redis.start()
            assert operator.record(area, "r0")["promised"] == decision["promised"]
            assert topics.COMMANDS in operator.get(f"{deployment.url}/readyz").json()["lag"]
    images = [COMPOSE["services"][name]["image"] for name in ("kafka", "redis")]
    assert [(each.image, each.removed) for each in containers] == [(i, True) for i in images]
