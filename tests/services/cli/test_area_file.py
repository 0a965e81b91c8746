"""`konsai up --area` keeps both the file's edits and the console's."""

import copy
from pathlib import Path

import pytest

from konsai.messaging.store import keys
from konsai.model.area import Area
from konsai.problem.network import Network
from konsai_services.cli.area_merge import merge_areas
from konsai_services.cli.live_area import put_area
from tests.services.hamlet import STOPS, hamlet, ride, van


def merged(base, file, stored):
    return merge_areas(base and Area.parse(base), Area.parse(file), Area.parse(stored))


def with_matrices(stops, **changes):
    rows = [[abs(STOPS.index(a) - STOPS.index(b)) * 100 for b in stops] for a in stops]
    travel = {"duration_s": rows, "distance_m": copy.deepcopy(rows)}
    return hamlet(stops=[{"id": stop} for stop in stops], travel=travel, **changes)


def test_edits_to_different_things_are_both_kept():
    base = hamlet(vans=["a", "b", "c"], closed=["2030-01-01", "2030-01-02"])
    file = base | {"vehicles": [van("a", capacity={"seat": 8, "parcel": 4}), van("b"), van("f")]}
    file |= {"closed": ["2030-01-02", "2030-01-03"], "tariff": {"minimum": 100}}
    stored = base | {"vehicles": [van("a", off=["2030-06-01"]), van("c"), van("s")]}
    stored |= {"closed": [*base["closed"], "2030-01-04"], "tariff": {"maximum": 900}}
    both = base | {"closed": ["2030-01-02", "2030-01-03", "2030-01-04"]}
    both["vehicles"] = [file["vehicles"][0] | {"off": ["2030-06-01"]}, van("f"), van("s")]
    both["tariff"] = {"minimum": 100, "maximum": 900}
    assert merged(base, file, stored).area.model_dump() == Area.parse(both).model_dump()


def test_a_default_that_the_console_spells_out_is_no_edit():
    stored = Area.parse(hamlet()).model_dump(mode="json")
    assert merged(hamlet(), hamlet(step_s=30), stored).area.step_s == 30


def test_roads_are_merged_link_by_link():
    file, stored = hamlet(), hamlet()
    file["travel"]["links"][0]["duration_s"] = 111
    stored["travel"]["links"][1]["duration_s"] = 222
    links = merged(hamlet(), file, stored).area.travel.links
    assert [link.duration_s for link in links] == [111, 222, 300, 300]


def test_road_closures_of_the_same_dates_are_told_apart_by_their_ids():
    def closing(name, stop):
        links = [{"from": "farm", "to": stop}]
        return hamlet(road_closures=[{"id": name, "from": "2030-05-01", "links": links}])

    area = merged(hamlet(), closing("works", "depot"), closing("slide", "clinic")).area
    assert [closure.id for closure in area.road_closures] == ["works", "slide"]


def test_stops_keep_the_order_of_their_matrices():
    file, stored = with_matrices(STOPS[:3]), with_matrices(["shop", *STOPS[:3]])
    file["stops"][1]["name"] = "The farm"
    area = merged(with_matrices(STOPS[:3]), file, stored).area
    assert [(stop.id, stop.name) for stop in area.stops][::2] == [
        ("shop", None),
        ("farm", "The farm"),
    ]
    assert area.travel.duration_s == stored["travel"]["duration_s"]


@pytest.mark.parametrize(
    ("base", "file", "stored", "said"),
    [
        (hamlet(), hamlet(step_s=30), hamlet(step_s=20), "step_s is 20 in the stored area, and 30"),
        (
            hamlet(),
            hamlet(vans=["van-1"]),
            hamlet(vehicles=[van("van-1"), van("van-2", end="farm")]),
            "vehicles[van-2] is in the stored area, and not in the file",
        ),
        (
            with_matrices(STOPS[:3]),
            with_matrices(STOPS[:2]),
            with_matrices(STOPS[:3], vehicles=[van("new", end="clinic")]),
            "with both edits, vehicles[0].end: unknown stop 'clinic'",
        ),
        (
            with_matrices(STOPS[:3]),
            with_matrices(STOPS[:4]),
            with_matrices([*STOPS[:3], "station"]),
            "travel differs",
        ),
        (None, hamlet(), hamlet(closed=["2030-01-01"]), "closed[2030-01-01] is in the stored area"),
    ],
)
def test_edits_that_cannot_both_be_kept_are_named(base, file, stored, said):
    area, (clash,) = merged(base, file, stored)
    assert area is None
    assert said in clash


@pytest.fixture
def load(live):
    async def loading(area, **options):
        await put_area(live.backend, Area.parse(area), Path("area.json"), **options)
        return await live.get(f"/v1/areas/{area['id']}/outline")

    return loading


async def test_each_change_to_the_file_is_applied_once_and_keeps_the_consoles(live, load, capsys):
    await load(hamlet())
    await live.call(
        "PATCH", "", {"vehicles": [van("van-1"), van("van-2"), van("spare")]}, expect=200
    )
    outline = await load(hamlet(closed=["2030-05-05"]))
    assert (len(outline["vehicles"]), outline["closed"]) == (3, ["2030-05-05"])

    await live.call("PATCH", "", {"closed": []}, expect=200)
    assert (await load(hamlet(closed=["2030-05-05"])))["closed"] == []
    outline = await load(hamlet(closed=["2030-05-05"], step_s=30))
    assert (len(outline["vehicles"]), outline["closed"], outline["step_s"]) == (3, [], 30)
    assert await live.store.count(keys.AREA_FILE.of("hamlet")) == 1
    assert "warning" not in capsys.readouterr().err


async def test_a_file_that_clashes_is_refused_until_it_is_told_to_overrule(live, load, capsys):
    await load(hamlet())
    await live.call("PATCH", "", {"step_s": 20, "closed": ["2030-05-05"]}, expect=200)
    assert (await load(hamlet(step_s=30)))["step_s"] == 20
    said = capsys.readouterr().err
    assert "area.json was not loaded" in said
    assert "step_s is 20 in the stored area, and 30 in the file" in said
    outline = await load(hamlet(step_s=30), replace=True)
    assert (outline["step_s"], outline["closed"]) == (30, [])


async def test_a_file_that_would_break_a_booking_is_tried_again_at_the_next_start(live, load):
    await load(hamlet())
    await live.book(ride("p1"))
    assert (await load(hamlet(closed=["2030-04-01"])))["closed"] == []
    await live.cancel("p1")
    assert (await load(hamlet(closed=["2030-04-01"])))["closed"] == ["2030-04-01"]


def placed(area):
    stops = [s | {"lat": 36 + STOPS.index(s["id"]) / 200, "lon": 138} for s in area["stops"]]
    return area | {"stops": stops}


def slower(area):
    area = copy.deepcopy(area)
    for link in area["travel"].get("links", []):
        link["duration_s"] *= 2
    for row in area["travel"].get("duration_s", []):
        row[:] = [seconds * 2 for seconds in row]
    return area


@pytest.mark.parametrize("file", [placed(hamlet()), placed(with_matrices(STOPS))])
async def test_the_consoles_houses_and_rules_outlast_new_roads_in_the_file(
    live, load, file, capsys
):
    await live.put_area(file)
    await load(file)
    house = {"id": "h1", "name": "Sample House", "lat": 36.0075, "lon": 138}
    await live.call("POST", "stops", house, expect=201)
    await live.call("POST", "stops", house | {"id": "post", "lon": 138.01, "house": False})
    await live.call("PATCH", "stops/farm", {"aliases": ["のうじょう"], "closed": ["2030-05-05"]})
    rules = {"holidays": "JP", "booking": {"notice_s": 1800}, "idle": "return"}
    vans = [van("van-1", start="h1") | {"name": "Green"}, van("van-2")]
    await live.call("PATCH", "", rules | {"vehicles": vans}, expect=200)
    before = await live.get("outline")
    for changed in (file | {"step_s": 30}, slower(file)):
        outline = await load(changed)
        for name in ("stops", "vehicles", *rules):
            assert outline[name] == before[name]
    assert "warning" not in capsys.readouterr().err
    ours, files = Network(Area.parse(await live.get(""))), Network(Area.parse(slower(file)))
    assert ours.path("depot", "station") == files.path("depot", "station")
    assert ours.path("h1", "station")
