"""Random half-run days, as a release's planner stored them, come back and play to their end."""

from base64 import b64decode
from copy import deepcopy
from datetime import date

import pytest

from konsai import Area, Report
from konsai.planning.day import Day
from konsai.problem.network import Network
from tests.releases import pinned
from tests.releases.pinned import as_released

_DAYS = [
    pytest.param(day, id=f"{release}-{day['seed']}")
    for release in pinned.RELEASES
    for day in pinned.read(release, "planner-days.json.gz")
]
# The release had these first legs as still to come, though a later report implies them.
_CORRECTED = {(5, "r8"): "done", (22, "r11"): "aboard"}
pytestmark = pytest.mark.parametrize("stored", _DAYS)


def restored(stored, *, with_diagrams=True):
    records = {key: record.encode() for key, record in stored["records"].items()}
    diagrams = {van: b64decode(data) for van, data in stored["diagrams"].items() if with_diagrams}
    network = Network(Area.parse(stored["area"]))
    day = Day.restore(network, date.fromisoformat(stored["date"]), records, diagrams)
    day.advance(stored["now"])
    return day


def assert_is_as_released(day, stored):
    expected = deepcopy(stored["result"])
    for decision in expected["decisions"]:
        if state := _CORRECTED.get((stored["seed"], decision["request"])):
            decision["legs"][0]["state"] = state
    assert as_released(day.result().to_json(), expected) == expected


@pytest.mark.parametrize("with_diagrams", [True, False])
def test_a_stored_day_comes_back_with_the_same_result(stored, with_diagrams):
    assert_is_as_released(restored(stored, with_diagrams=with_diagrams), stored)


def test_the_reports_that_a_stored_day_has_had_change_nothing(stored):
    day = restored(stored)
    for sent in stored["reports"]:
        day.report(sent["vehicle"], Report.parse(sent["report"]), stored["now"])
    assert_is_as_released(day, stored)


def test_a_stored_day_plays_to_its_end_with_its_promises_and_quotes(stored):
    day = restored(stored)
    while (moment := day.next_change_at()) is not None:
        day.advance(moment)
    ended = day.result().to_json()["decisions"]
    for before, after in zip(stored["result"]["decisions"], ended, strict=True):
        for term in ("request", "status", "promised", "quote", "reason"):
            assert after.get(term) == before.get(term)
        for was, now in zip(before.get("legs", ()), after.get("legs", ()), strict=True):
            assert now["state"] not in ("planned", "aboard")
            if was["state"] in ("done", "cancelled"):
                assert now["state"] == was["state"]
