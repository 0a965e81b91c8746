"""A day as it is stored and announced. The two stored days must always load."""

import json
from pathlib import Path

import pytest

from konsai import Area
from konsai._kernel import Diagram
from konsai.planning.day import Day
from konsai.planning.storage.records import request_of, result_of
from konsai.problem.network import Network
from tests.planning.plain_area import epoch
from tests.planning.samples import DATE, at, report, ride, valley, van


def as_then(day):
    """Its result, less the fields that have been added since those days were stored."""
    result = day.result().to_json()
    for visit in (visit for route in result["routes"] for visit in route["visits"]):
        del visit["leave_at"]
    return result


@pytest.fixture(scope="module")
def stored():
    day = json.loads(Path(__file__).with_name("stored_day.json").read_text())
    day["records"] = {key: json.dumps(record).encode() for key, record in day["records"].items()}
    day["diagrams"] = {vehicle: bytes.fromhex(text) for vehicle, text in day["diagrams"].items()}
    return day


@pytest.mark.parametrize("diagrams", ["stored", "missing", "damaged", "swapped"])
def test_a_day_stored_in_format_1_comes_back_and_carries_on(stored, diagrams):
    good = stored["diagrams"]
    given = {
        "stored": good,
        "missing": {},
        "damaged": {vehicle: data[:9] + b"?" + data[10:] for vehicle, data in good.items()},
        "swapped": dict(zip(good, reversed(good.values()), strict=True)),
    }[diagrams]
    day = Day.restore(Network(Area.parse(stored["area"])), DATE, stored["records"], given)
    assert as_then(day) == result_of(stored["records"]).to_json() == stored["result"]
    assert day.fleet.vans["van"].timetables.diagram.count() == stored["plans"]
    assert day.take_changes().decisions == []

    now = epoch(at("09:05"))
    day.report("van", report("delayed", "09:05", delay_s=1800), now)
    assert as_then(day) == stored["result"], "it had this report already"
    assert day.book(ride("new", "BC", "15:00"), now).status == "accepted"


def test_a_diagram_stored_in_format_1_is_the_same_family(stored):
    diagram = Diagram.from_bytes(stored["diagrams"]["van"])
    assert diagram.count() == stored["plans"] > 1


def test_a_record_in_a_later_format_is_refused_by_name():
    with pytest.raises(ValueError, match="format 99"):
        result_of({"request:ann": b'{"format": 99}'})


def test_a_migrated_day_is_stored_again_whole_in_the_present_format(stored):
    network = Network(Area.parse(stored["area"]))
    changes = Day.restore(network, DATE, stored["records"], stored["diagrams"]).take_changes()
    formats = {key: json.loads(record)["format"] for key, record in changes.records.items()}
    assert formats == dict.fromkeys(stored["records"], 2)
    again = Day.restore(network, DATE, changes.records, changes.diagrams)
    assert (as_then(again), again.take_changes().decisions) == (stored["result"], [])


def test_a_day_stored_in_format_2_comes_back_and_its_reports_can_be_withdrawn():
    day = json.loads(Path(__file__).with_name("stored_day_2.json").read_text())
    records = {key: json.dumps(record).encode() for key, record in day["records"].items()}
    restored = Day.restore(Network(Area.parse(day["area"])), DATE, records, {})
    assert as_then(restored) == day["result"]
    restored.report("van", report("withdrawn", "09:40", report="slip"), epoch(at("09:40")))
    assert restored.decision("cat").legs[0].state == "planned"


def test_contacts_and_notes_are_never_stored():
    day = Day(Network(valley()), DATE)
    for name, clock in (("ann", "09:00"), ("rejected", "03:00")):
        day.book(ride(name, "BC", clock, contact="private", note="private"), 0)
    changes = day.take_changes()
    assert "private" not in repr(changes)
    assert request_of(changes.records["request:ann"]) == ride("ann", "BC", "09:00")


def test_only_news_is_announced_and_a_coalition_is_final_when_the_shift_ends():
    day = Day(Network(valley(van(), van("idle"))), DATE)
    day.book(ride("ann", "BC", "09:00"), 0)
    first = day.take_changes()
    assert [len(news) for news in (first.decisions, first.routes, first.coalitions)] == [1, 1, 1]
    assert day.take_changes().records == {}

    finals, states = [], []
    while (moment := day.next_change_at()) is not None:
        day.advance(moment)
        changes = day.take_changes()
        assert changes.decisions == changes.routes == []
        finals += [(c.version, c.cause, c.final, moment) for c in changes.coalitions]
        states += [d.legs[0].state for d in result_of(changes.records).decisions]
    assert finals == [(2, "day_end", True, epoch(at("17:00")))]
    assert list(dict.fromkeys(["planned", *states])) == ["planned", "aboard", "done"]
