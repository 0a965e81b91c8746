"""The soak's audit must itself notice a loss, a double and a change."""

import copy
import json
from types import SimpleNamespace

import pytest

from konsai.messaging import topics
from tests.soak import audit

VISITS = [{"action": action, "request": "a"} for action in ("pickup", "dropoff")]
DECISION = {"request": "a", "status": "accepted", "vehicle": "v", "quote": 300}
FARE = {"request": "a", "share": 200, "alone": 300, "fare": 200, "signal": 0}
ROUTE = {"date": "2030-04-01", "vehicle": "v", "visits": VISITS}
SOUND = {
    "answers": [DECISION],
    "later_lines": [],
    "decisions": [DECISION | {"legs": [{"state": "done"}]}],
    "routes": [ROUTE],
    "fares": [FARE],
    "decision_events": [DECISION | {"revision": 1}],
    "plan_events": [ROUTE | {"revision": 1}],
    "fare_events": [FARE | {"revision": 1, "vehicle": "v", "final": True}],
}


def check(run):
    office = SimpleNamespace(answers={"a": run["answers"]}, days={0: ([], run["later_lines"])})
    audit.check_decisions(office, run, run["decision_events"])
    audit.check_routes(run, run["plan_events"])
    audit.check_fares(run, run["fare_events"])


@pytest.mark.parametrize(
    "damage",
    [
        {"decisions": []},
        {"decisions": SOUND["decisions"] * 2},
        {"answers": [DECISION | {"quote": 301}]},
        {"later_lines": [{"cancel": "a"}]},
        {"decision_events": []},
        {"decision_events": [DECISION | {"revision": 1, "event_id": n} for n in "xy"]},
        {"routes": [ROUTE | {"visits": VISITS * 2}]},
        {"plan_events": []},
        {"fares": [FARE | {"fare": 201}]},
    ],
    ids=lambda damage: next(iter(damage)),
)
def test_each_kind_of_damage_fails_the_audit(damage):
    check(copy.deepcopy(SOUND))
    with pytest.raises(AssertionError):
        check(SOUND | damage)


def test_an_event_that_changes_in_a_repeat_fails_the_audit():
    def holding(*quotes):
        values = [json.dumps({"event_id": "x", "quote": quote}).encode() for quote in quotes]
        return SimpleNamespace(read=lambda _: [(b"area", value) for value in values])

    assert audit.events_by_area(holding(1, 1), topics.DECISIONS)[1] == 1
    with pytest.raises(AssertionError, match="changed in a repeat"):
        audit.events_by_area(holding(1, 2), topics.DECISIONS)
