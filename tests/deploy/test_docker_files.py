"""What can be checked of the Docker files without a Docker engine."""

import re
from pathlib import Path

import pytest

from konsai_services.runtime.kafka_wiring import kafka_access
from konsai_services.runtime.settings import SERVICES, Settings, load_settings
from tests.integration.containers import COMPOSE

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "deploy" / "Dockerfile").read_text()
VARIABLES = {f"KONSAI_{name.upper()}" for name in Settings.model_fields}


@pytest.mark.parametrize("name", SERVICES)
def test_each_service_has_valid_settings_that_point_at_the_brokers(name, monkeypatch):
    service = COMPOSE["services"][name]
    assert service["command"] == ["serve", name]
    assert service["environment"].keys() <= VARIABLES
    for variable, value in service["environment"].items():
        monkeypatch.setenv(variable, re.sub(r"\$\{\w+:-(.*)\}", r"\1", value))
    settings = load_settings()
    advertised = COMPOSE["services"]["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]
    assert f"://{kafka_access(settings).servers[0]}" in advertised
    assert (settings.metrics_port is None) == (name == "request-ingest")


def test_every_published_port_is_on_loopback():
    ports = [port for service in COMPOSE["services"].values() for port in service.get("ports", [])]
    assert ports
    assert all(port.startswith("127.0.0.1:") for port in ports)


@pytest.mark.parametrize("name", ["kafka", "redis"])
def test_each_broker_has_a_volume_and_is_waited_for(name):
    broker = COMPOSE["services"][name]
    assert broker["volumes"][0].split(":")[0] in COMPOSE["volumes"]
    assert broker["healthcheck"]["test"]
    for service in SERVICES:
        assert COMPOSE["services"][service]["depends_on"][name]["condition"] == "service_healthy"


def test_the_image_is_not_root_and_copies_only_what_the_context_holds():
    assert int(re.findall(r"^USER (\d+)", DOCKERFILE, re.M)[-1]) > 0
    let_in = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.M)
    copies = re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.M)
    sources = " ".join(copies).split()
    assert sorted(sources) == sorted(let_in)
    assert all((ROOT / source).exists() for source in sources)


def test_the_operations_page_has_every_setting_and_no_other():
    page = (ROOT / "docs" / "operations.md").read_text()
    assert set(re.findall(r"KONSAI_\w+", page)) == VARIABLES | {"KONSAI_TEST_BROKERS"}
