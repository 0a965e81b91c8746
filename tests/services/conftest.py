import os
from functools import partial

import pytest
import redis

from konsai.messaging import topics
from konsai.messaging.bus.streams import StreamsBus
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import hamlet
from tests.services.live import live_services


@pytest.fixture(autouse=True)
def no_settings_from_outside(monkeypatch):
    for name in [name for name in os.environ if name.startswith("KONSAI_")]:
        monkeypatch.delenv(name)


@pytest.fixture(scope="package")
def valkey(tmp_path_factory):
    with EmbeddedValkey(tmp_path_factory.mktemp("valkey")) as server:
        yield server


@pytest.fixture
def start(valkey):
    """Starts services on a store that is empty at first, and the same for the whole test."""
    with redis.Redis.from_url(valkey.url) as client:
        client.flushall()
    return partial(live_services, valkey.url)


@pytest.fixture
async def live(start):
    """The hamlet on the manual clock, without fares, whose process is slow to start."""
    async with start(SERVICES[:3]) as services:
        await services.put_area()
        yield services


@pytest.fixture
async def priced(start):
    """The hamlet with one van, and all four services."""
    async with start() as services:
        await services.put_area(hamlet(vans=["van-1"]))
        yield services


@pytest.fixture
def copies(monkeypatch):
    """What a bus with compacted topics would be given for them."""
    kept, publish = [], StreamsBus.publish

    async def keeping(bus, messages):
        kept.extend(m for m in messages if m.topic in topics.COMPACTED)
        await publish(bus, [m for m in messages if m.topic not in topics.COMPACTED])

    monkeypatch.setattr(StreamsBus, "keeps_state", True)
    monkeypatch.setattr(StreamsBus, "publish", keeping)
    return kept
