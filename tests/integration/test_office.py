"""Riders and standing bookings on real processes: kills, topics, logs and restores."""

import datetime as dt
from collections import Counter

import pytest

from konsai.messaging import topics
from konsai.messaging.store import keys
from tests.integration.test_restore_from_kafka import copied_hashes
from tests.integration.waiting import until
from tests.services.hamlet import EVE, hamlet, ride
from tests.services.office.people import HANAKO, ICHIRO, named_in, weekly

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def open_office(deployment, name, days):
    """An area with two riders, one of whom has a standing booking."""
    operator = deployment.operator
    area = operator.open_area(hamlet(name))
    operator.move_clock(area, EVE)
    for rider in (HANAKO | {"load": {"seat": 2}}, ICHIRO):
        operator.settled("POST", f"/areas/{area}/riders", json=rider)
    pattern = weekly(request=ride("x", rider="hanako", note="Hard of hearing"), days=days)
    operator.settled("POST", f"/areas/{area}/standing", json=pattern)
    return area


def booked(deployment, area, count):
    def found():
        requests = deployment.operator.settled("GET", f"/areas/{area}/requests")["requests"]
        return len(requests) >= count and requests

    return until(found, f"{count} requests")


@pytest.mark.parametrize("bus", ["embedded", "stack"])
def test_each_date_is_booked_once_through_a_kill_and_no_name_leaves_the_store(request, bus):
    deployment = request.getfixturevalue(bus)
    area = open_office(deployment, "killed-office", WEEK)
    booked(deployment, area, 21)
    deployment.operator.settled("GET", f"/areas/{area}/riders?q=花子")
    deployment.operator.move_clock(area, "2030-04-22T00:00")
    with deployment.redis() as redis:
        until(lambda: redis.hlen(keys.BOOKINGS.of(area)) > 21, "the next dates to be begun")
        next(iter(deployment.services.values())).kill()
    deployment.up()
    with deployment.redis() as redis:
        # As if its lease had run out, which takes ten seconds.
        for lock in redis.scan_iter(keys.LOCK.of(f"*{area}*")):
            redis.pexpire(lock, 2500)

    dates = [dt.date(2030, 4, 1) + dt.timedelta(days=n) for n in range(43)]
    found = booked(deployment, area, len(dates))
    assert [each["id"] for each in found] == [f"dialysis-{date}" for date in dates]
    assert {(each["status"], each.get("changes")) for each in found} == {("accepted", None)}
    events = {event["event_id"]: event for event in deployment.events(topics.DECISIONS, area)}
    planned = (e["request"] for e in events.values() if e["legs"][0]["state"] == "planned")
    assert set(Counter(planned).values()) == {1}

    read = (topics.COMMANDS, topics.DECISIONS, topics.PLANS, topics.COALITIONS, topics.DAYS)
    sent = b"".join(key + (value or b"") for topic in read for key, value in deployment.read(topic))
    logged = "".join(log.read_text() for log in deployment.folder.glob("*.log"))
    assert b"dialysis-" in sent
    assert "/riders" in logged
    assert named_in(sent.decode(errors="ignore") + logged) == []


def test_standing_bookings_outlive_redis_and_a_backup_brings_back_no_deleted_rider(stack, tmp_path):
    operator, backup = stack.operator, tmp_path / "office.backup"
    area = open_office(stack, "restored-office", ["mon"])
    route = f"/areas/{area}"
    operator.book(area, ride("once", 14, rider="ichiro", contact="Sample 000-555-0199"))
    booked(stack, area, 4)
    assert stack.konsai("backup", backup).returncode == 0
    operator.patiently("DELETE", f"{route}/riders/ichiro").raise_for_status()
    pattern = operator.settled("GET", f"{route}/standing/dialysis") | {"until": "2030-12-31"}
    operator.settled("PUT", f"{route}/standing/dialysis", json=pattern)
    copied_hashes(stack)
    with stack.redis() as redis:
        redis.flushdb()
    assert stack.konsai("restore").returncode == 0

    assert operator.settled("GET", f"{route}/riders")["riders"] == []
    operator.move_clock(area, "2030-04-01T00:00")
    newest = booked(stack, area, 5)[-1]
    assert (newest["date"], newest["asked"]["load"]) == ("2030-04-22", {"seat": 2})

    assert stack.konsai("restore", backup, "--personal").returncode == 0
    assert [r["id"] for r in operator.settled("GET", f"{route}/riders")["riders"]] == ["hanako"]
    standing = operator.settled("GET", f"{route}/standing/dialysis")
    assert (standing["until"], standing["request"]["note"]) == ("2030-12-31", "Hard of hearing")
    operator.move_clock(area, "2030-04-02T00:00")

    def contacts():
        return {each["id"]: each["asked"].get("contact") for each in booked(stack, area, 5)}

    until(lambda: contacts()[newest["id"]], "the newest date to have its rider again")
    assert contacts()["once"] is None
    # A later test on this stack compares the whole store, so nothing may be left to price.
    for each in booked(stack, area, 5):
        operator.priced_day(area, each["date"])


def test_an_older_redis_forgets_a_rider_who_was_deleted_since(stack):
    area = open_office(stack, "older-office", ["mon"])
    stack.operator.book(area, ride("once", 14, rider="ichiro", contact="Sample 000-555-0199"))
    for each in booked(stack, area, 4):
        stack.operator.priced_day(area, each["date"])
    copied_hashes(stack)
    with stack.redis() as redis:
        names = [*redis.scan_iter(f"*:{area}", count=1000), keys.OFFICE_REVISIONS.key]
        older = {name: redis.dump(name) for name in names}
        stack.operator.patiently("DELETE", f"/areas/{area}/riders/ichiro").raise_for_status()
        newer = copied_hashes(stack)
        redis.delete(keys.ERASED_RIDERS.of(area))
        for name, value in older.items():
            redis.restore(name, 0, value, replace=True)
        assert stack.konsai("restore").returncode == 0
        assert redis.hkeys(keys.RIDERS.of(area)) == [b"hanako"]
        assert not redis.hexists(keys.NOTES.of(area), "once")
    assert copied_hashes(stack) == newer
