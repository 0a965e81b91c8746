"""Stops over HTTP, and where a house's name may and may not go."""

import asyncio
import contextlib
import logging
import zlib
from pathlib import Path

import pytest

from konsai.messaging import frames
from konsai.messaging.store import keys
from konsai.model.area import Area
from konsai_services.cli.live_area import put_area
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import DATE, STOPS, hamlet, ride

NAME, READING = "Sample Rider Zelkova", "みほん けやき"
HOUSE = {"id": "h1", "name": NAME, "aliases": [READING], "lat": 36.02, "lon": 138.003}


def on_the_map(**changes):
    stops = [
        {"id": stop, "lat": 36.001 + i * 0.014, "lon": 138.001} for i, stop in enumerate(STOPS)
    ]
    return hamlet(stops=stops, **changes)


@pytest.fixture
async def live(live):
    await live.put_area(on_the_map())
    return live


async def add(live, stop=HOUSE, expect=201, **options):
    return await live.call("POST", "stops", stop, expect=expect, **options)


async def stops_of(caller, route="outline"):
    return {stop["id"]: stop for stop in (await caller.get(route))["stops"]}


async def test_a_new_house_can_be_booked_and_moves_no_booking(live):
    await live.book(ride("before"))
    planned = (await live.day())["routes"]
    assert (await add(live)).json()["house"] is True
    assert (await live.day())["routes"] == planned
    assert (await live.book(ride("home", 14, origin="h1")))["status"] == "accepted"


async def test_the_same_stop_again_is_no_error_but_another_with_its_id_is(live):
    version = (await add(live)).headers["ETag"]
    assert (await add(live, expect=200)).headers["ETag"] == version
    await add(live, HOUSE | {"name": "Sample Rider B"}, expect=409)
    refusal = await add(live, {"id": "h2", "name": "Nowhere"}, expect=422)
    assert [error["field"] for error in refusal.json()["errors"]] == ["lat", "lon"]
    await live.call("PATCH", "stops/h2", {"name": "Nowhere"}, expect=404)


async def test_edits_at_once_through_two_services_are_all_kept(live, start):
    async with start(SERVICES[:1]) as other:
        await asyncio.gather(
            *(
                add((live, other)[i % 2], HOUSE | {"id": f"h{i}", "name": f"N{i}"})
                for i in range(6)
            ),
            other.call("PATCH", "stops/farm", {"name": "The farm"}, expect=200),
            live.call("PATCH", "", {"closed": ["2030-05-05"]}, expect=200),
        )
    stops = await stops_of(live)
    assert [stops[f"h{i}"]["name"] for i in range(6)] == [f"N{i}" for i in range(6)]
    assert stops["farm"]["name"] == "The farm"
    assert (await live.get("outline"))["closed"] == ["2030-05-05"]


async def test_an_edit_from_before_a_house_was_renamed_is_refused(live):
    seen = {"If-Match": (await add(live)).headers["ETag"]}
    await live.call("PATCH", "stops/h1", {"name": "Sample Rider B"}, headers=seen, expect=200)
    await live.call("PATCH", "stops/h1", {"name": "Sample Rider C"}, headers=seen, expect=412)
    await live.call("DELETE", "stops/h1", headers=seen, expect=412)
    await add(live, HOUSE | {"id": "h2"}, headers=seen, expect=412)
    house = (await stops_of(live))["h1"]
    assert (house["name"], house["aliases"]) == ("Sample Rider B", [READING])


async def test_an_area_that_is_read_and_put_back_keeps_its_houses_and_its_version(live):
    version = (await add(live)).headers["ETag"]
    area = await live.get("")
    assert area["stops"][-1] == HOUSE | {"house": True}
    assert (await live.call("PUT", "", area, expect=200)).headers["ETag"] == version


@pytest.mark.parametrize("edit", [("PATCH", {"closed": [DATE]}), ("DELETE", None)])
async def test_closing_or_removing_a_stop_with_bookings_names_them_unless_forced(live, edit):
    await add(live)
    await live.book(ride("home", origin="h1"))
    await live.book(ride("elsewhere", 14))
    method, body = edit
    assert (await live.call(method, "stops/h1", body, expect=409)).json()["requests"] == ["home"]
    assert (await stops_of(live))["h1"]["name"] == NAME
    assert (await live.call(method, "stops/h1?force=true", body)).is_success
    states = {d["request"]: d["legs"][0]["state"] for d in (await live.day())["decisions"]}
    assert states == {"home": "unserved", "elsewhere": "planned"}


async def test_only_the_office_and_its_drivers_see_a_houses_name_and_position(live):
    await add(live)
    await add(live, {"id": "post", "name": "Post office", "lat": 36, "lon": 138.01, "house": False})
    app, driver = (
        await live.issue("app"),
        await live.issue("driver", area="hamlet", vehicle="van-1"),
    )
    for route in ("", "outline"):
        assert (await stops_of(driver, route))["h1"].items() >= HOUSE.items()
        stops = await stops_of(app, route)
        assert not any(str(told) in str(stops["h1"]) for told in (NAME, READING, 36.02, 138.003))
        assert (stops["post"]["name"], stops["post"]["lat"]) == ("Post office", 36)
    for caller in (app, driver):
        await add(caller, HOUSE | {"id": "h2"}, expect=403)


def opened(value):
    """A message or a stored field, with whatever is compressed in it."""
    parts = [value or b""]
    with contextlib.suppress(ValueError):
        parts += filter(None, frames.unpack(parts[0]))
    for part in list(parts):
        with contextlib.suppress(zlib.error):
            parts.append(zlib.decompress(part))
    return b"".join(parts).decode(errors="replace")


async def test_a_houses_name_reaches_no_topic_and_no_log_however_it_comes(
    copies, live, caplog, capsys
):
    caplog.set_level(logging.DEBUG, "konsai_services")
    file = on_the_map()
    file["stops"][1] |= {"name": NAME, "house": True}
    file["stops"][2] |= {"name": "Public clinic"}
    await live.put_area(file)
    await put_area(live.backend, Area.parse(file), Path("area.json"), replace=True)
    await add(live)
    await live.book(ride("home", origin="h1"))
    await live.call("PATCH", "stops/farm", {"name": f"{NAME} Jr"}, expect=200)
    file["stops"][1]["name"] = f"{NAME} Sr"
    await put_area(live.backend, Area.parse(file), Path("area.json"))
    said = capsys.readouterr().err
    assert "stops[farm].name differs" in said
    told = "".join(opened(message.value) for message in copies)
    assert "Public clinic" in told
    told += said + str([vars(record) for record in caplog.records])
    assert NAME not in told
    assert READING not in told


async def test_removing_a_house_erases_its_name(live):
    await add(live)
    assert await live.store.count(keys.HOUSE_NAMES.of("hamlet")) == 1
    await live.call("DELETE", "stops/h1", expect=204)
    assert await live.store.count(keys.HOUSE_NAMES.of("hamlet")) == 0
    assert list(await stops_of(live)) == STOPS
    await live.call("DELETE", "stops/depot", expect=409)


async def test_a_table_of_stops_gives_a_draft_that_starts_an_area_but_replaces_none(live):
    table = "停留所名,緯度,経度\n役場,36.16,138.71\n診療所,36.17,138.73\n".encode("cp932")
    query = {"file": "../停留所.csv", "id": "new", "timezone": "Asia/Tokyo"}
    draft = await live.call("POST", "/v1/area-drafts", content=table, params=query, expect=200)
    area, only_new = draft.json()["area"], {"If-None-Match": "*"}
    assert [stop["name"] for stop in area["stops"]] == ["役場", "診療所"]
    assert (await live.get("/v1/areas"))["areas"] == ["hamlet"]
    await live.call("PUT", "/v1/areas/new", area, headers=only_new, expect=200)
    await live.call("PUT", "", area | {"id": "hamlet"}, headers=only_new, expect=412)
    faulty = b"name,lat,lon\nHall,36.16,138.71\nShop,north,138.73\n"
    refusal = await live.call("POST", "/v1/area-drafts", content=faulty, expect=422)
    assert refusal.json()["detail"].startswith("stops.csv: line 3: lat")
