from pathlib import Path

import pytest

from tests.integration.brokers import running_brokers
from tests.integration.deployments import IMPATIENT, REPLAYING, Embedded, OnKafka


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.integration)
            # A module with brokers of its own need not wait for the shared ones.
            group = "brokers" if "brokers" in item.fixturenames else item.path.stem
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session")
def brokers(tmp_path_factory):
    with running_brokers(tmp_path_factory.mktemp("brokers")) as running:
        yield running


@pytest.fixture(scope="session")
def _shared_stack(tmp_path_factory, brokers):
    with OnKafka(tmp_path_factory.mktemp("stack"), brokers, REPLAYING | IMPATIENT) as deployment:
        yield deployment


@pytest.fixture
def stack(_shared_stack):
    """The four services on Kafka and Redis. Tests share them, each in areas of its own."""
    yield _shared_stack.up()
    for name, service in _shared_stack.services.items():
        print(f"--- {name}\n{service.process.last_words(15)}")


@pytest.fixture
def embedded(tmp_path):
    with Embedded(tmp_path / "embedded", REPLAYING | IMPATIENT) as deployment:
        yield deployment.up()
        print(deployment.services["up"].process.last_words(15))
