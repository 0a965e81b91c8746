"""A deployment of the release is stopped with work waiting everywhere, and today's code starts."""

import json
import signal
from contextlib import ExitStack

import pytest

from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.runtime.settings import SERVICES
from tests.integration.brokers import running_brokers
from tests.integration.caller import village
from tests.integration.deployments import (
    IMPATIENT,
    REPLAYING,
    Embedded,
    OnKafka,
    wait_until_ready,
)
from tests.integration.traffic import ride
from tests.integration.waiting import until
from tests.releases.build import commit_of, release_command

RELEASE = "9263f09"
DATE = "2030-04-01"
pytestmark = pytest.mark.timeout(600)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    if not (commit := commit_of(RELEASE)):
        pytest.skip(f"this clone's history lacks the release {RELEASE}: git fetch --unshallow")
    return release_command(commit, tmp_path_factory.mktemp("release"))


@pytest.fixture(params=["kafka", "streams"])
def deployments(request, tmp_path, release):
    """The release's, with each service a process, and a function that ends it and gives today's."""
    settings = REPLAYING | IMPATIENT
    with ExitStack() as stack:
        if request.param == "kafka":
            brokers = stack.enter_context(running_brokers(tmp_path))
            old = OnKafka(tmp_path / "old", brokers, settings, release)
            new, closing = OnKafka(tmp_path / "new", brokers, settings), []
        else:
            new = Embedded(tmp_path / "new", settings)
            valkey = stack.enter_context(EmbeddedValkey(new.data))
            old = Embedded(tmp_path / "new", settings | {"KONSAI_REDIS": valkey.url}, release)
            old.serve_apart()
            closing = [valkey]

        def upgrade():
            for part in (old, *closing):
                part.stop()
            return stack.enter_context(new).up()

        yield stack.enter_context(old).up(), upgrade


def as_released(area):
    """The example village, less what the first release did not know."""

    def only(item, *names):
        return {name: item[name] for name in names if name in item}

    stops = [only(stop, "id", "name", "lat", "lon") for stop in area["stops"]]
    vans = [only(v, "id", "start", "end", "shift", "capacity", "breaks") for v in area["vehicles"]]
    return only(area, "id", "timezone", "travel") | {"stops": stops, "vehicles": vans}


def leave_work_everywhere(old):
    """Stops the services one by one, so that each leaves its topic unread. Returns the area."""
    operator, area = old.operator, old.operator.open_area(as_released(village()))
    ingest, engine, route_logger, evaluator = (old.services[name] for name in SERVICES)
    path = f"/areas/{area}"
    for n in (0, 1):
        assert operator.book(area, ride(n) | {"contact": f"000-{n}"})["status"] == "accepted"
    operator.priced_day(area, DATE)

    evaluator.stop()
    operator.book(area, ride(8))
    route_logger.stop()
    record = operator.record(area, "r0")
    no_show = {"id": "1", "type": "no_show", "request": "r0", "time": record["visits"][0]["time"]}

    until(lambda: old.has_acknowledged("matching-engine", topics.COMMANDS), "a quiet engine")
    engine.stop()
    engine.start(KONSAI_CUT_AT="after_commit")
    wait_until_ready(engine)
    assert operator.post(f"{path}/requests", json=ride(16)).is_success
    assert engine.process.wait(90) == -signal.SIGKILL

    waiting = [
        operator.post(f"{path}/requests", json=ride(24) | {"contact": "000-24"}),
        operator.delete(f"{path}/requests/r1"),
        operator.post(f"{path}/vehicles/{record['vehicle']}/reports", json=no_show),
    ]
    assert [answer.status_code for answer in waiting] == [202] * 3
    ingest.stop()
    intake = {"version": 1, "area": area, "owner": "an-app", "request": ride(32)}
    old.write(topics.INTAKE, area, [json.dumps(intake).encode()])

    for topic, group in topics.GROUP_OF.items():
        assert not old.has_acknowledged(group.removeprefix("konsai."), topic), topic
    with old.redis() as redis:
        assert redis.exists(keys.OUTBOX.of(area, "engine"))
    return area


def test_an_upgrade_in_place_carries_out_all_that_the_release_left_waiting(deployments):
    old, upgrade = deployments
    area = leave_work_everywhere(old)
    before = {event["event_id"]: event for event in old.events(topics.DECISIONS, area)}
    assert "r16" not in {event["request"] for event in before.values()}

    new = upgrade()
    operator, requests = new.operator, [f"r{n}" for n in (0, 1, 8, 16, 24, 32)]
    until(lambda: operator.get(f"/areas/{area}/requests/r32").status_code == 200, "the intake")
    until(lambda: operator.record(area, "r0")["legs"][0]["state"] == "no_show", "the report")
    for topic, group in topics.GROUP_OF.items():
        until(lambda t=topic, g=group: new.has_acknowledged(g.removeprefix("konsai."), t), topic)

    records = {request: operator.record(area, request) for request in requests}
    assert [record["status"] for record in records.values()][1:] == ["cancelled"] + ["accepted"] * 4
    for request in requests[2:]:
        day = operator.priced_day(area, records[request]["date"])
        assert [each["request"] for each in day["decisions"] + day["fares"]] == [request] * 2
    listed = operator.settled("GET", f"/areas/{area}/days/{records['r24']['date']}/requests")
    assert listed["requests"][0]["contact"] == "000-24"

    events = {event["event_id"]: event for event in new.events(topics.DECISIONS, area)}
    assert before.items() <= events.items()
    announced = [event["request"] for event in events.values()]
    assert [announced.count(request) for request in requests[2:]] == [1] * 4
    assert not new.events(topics.DEAD_LETTERS, area)
    with new.redis() as redis:
        until(lambda: not redis.exists(keys.OUTBOX.of(area, "engine")), "an empty outbox")
