import datetime as dt
import re
from pathlib import Path

import pytest

import konsai_services
from konsai.messaging import topics
from konsai.messaging.bus.streams import stream_name
from konsai.messaging.store import keys
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import hamlet, ride


async def test_no_key_of_a_busy_deployment_is_undeclared(start):
    async with start() as live:
        await live.put_area()
        app = await live.issue("app")
        vehicle = (await app.book(ride("p1", contact="090")))["vehicle"]
        await live.report(vehicle, "r1", "delayed", "09:00", delay_s=60)
        await live.intake(cancel="not-yet-booked")
        await live.write(b"noise")
        await live.priced_day()
        await live.settled()
    async with start(SERVICES[:1], decision_wait_s=0.05) as live:
        await live.book(ride("p2"), expect=202)
        await live.put_area(hamlet(closed=["2030-05-05"]), expect=202)
        found = {keys.place_of(key.decode()).kind for key in await live.redis.keys()}
    assert found >= {keys.API_KEYS, keys.NOTES, keys.CLAIMS, keys.UPLOAD, keys.FARES, keys.FEED}
    assert found >= {keys.ROUTE_LOG, keys.EARLY_CANCELLATIONS, keys.DEAD_LETTERS, keys.STREAM}


def test_no_service_spells_a_key():
    sources = Path(konsai_services.__file__).parent.rglob("*.py")
    spelling = [p for p in sources if re.search(r"konsai:\d", p.read_text())]
    assert spelling == []


@pytest.mark.parametrize("area", ["plain", "a:b", "2030-04-01:x", "南牧 *"])
def test_a_key_tells_its_area_whatever_the_id_holds(area):
    date = dt.date(2030, 4, 1)
    assert keys.place_of(keys.NOTES.of(area)) == (keys.NOTES, area, None)
    assert keys.place_of(keys.DAY.of(area, date)) == (keys.DAY, area, date)
    assert keys.place_of(keys.OUTBOX.of(area, "engine")) == (keys.OUTBOX, area, None)


@pytest.mark.parametrize("key", ["other", "konsai:1:mystery:a", "konsai:1:head", "konsai:1:day:a"])
def test_a_key_that_no_kind_makes_has_no_place(key):
    with pytest.raises(ValueError, match="not a key"):
        keys.place_of(key)


def test_a_kind_is_declared_once():
    with pytest.raises(ValueError, match="notes"):
        keys.ByArea("notes", keys.Keeping.MIRRORED)
    assert keys.compacted_topic(keys.NOTES.of("hamlet")) is None


def test_the_streams_bus_uses_declared_keys():
    assert stream_name(topics.COMMANDS) == keys.STREAM.of(topics.COMMANDS)


def test_the_storage_page_lists_every_kind_as_it_is_kept():
    page = (Path(__file__).parents[2] / "docs" / "storage.md").read_text()
    rows = re.findall(r"^\| (`[a-z].*?) \| .* \| (\w+).* \|$", page, re.MULTILINE)
    listed = {name: kept for cell, kept in rows for name in re.findall(r"`([a-z-]+)", cell)}
    assert listed == {name: kind.keeping.name.title() for name, kind in keys.KINDS.items()}
