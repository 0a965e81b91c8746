"""SIGKILL, during a stream of bookings. `Traffic.audit` holds the rules."""

import os
import signal

import pytest

from konsai.messaging import topics
from konsai.messaging.store import keys
from tests.integration.deployments import wait_until_ready
from tests.integration.traffic import Traffic, ride
from tests.integration.waiting import until


@pytest.mark.parametrize(
    ("victim", "meanwhile"),
    [
        ("request-ingest", {None}),
        ("matching-engine", {202}),
        ("route-logger", {201, 202}),
        ("fairness-evaluator", {201, 202}),
    ],
)
def test_killing_a_service_loses_and_doubles_nothing(stack, victim, meanwhile):
    with Traffic(stack) as traffic:
        traffic.wait_for_decisions()
        stack.services[victim].kill()
        assert traffic.next_statuses()[0] in meanwhile
        stack.up()
        traffic.wait_for_decisions()
    traffic.audit()


@pytest.mark.parametrize(("victim", "meanwhile"), [("redis", (503, 503)), ("kafka", (202, 503))])
def test_the_services_ride_out_a_killed_broker_without_a_restart(stack, brokers, victim, meanwhile):
    server = getattr(brokers, victim)
    with Traffic(stack) as traffic:
        traffic.wait_for_decisions()
        server.kill()
        try:
            assert traffic.next_statuses() == meanwhile
            assert not stack.services["request-ingest"].is_ready()
        finally:
            server.start()
        traffic.wait_for_decisions()
    traffic.audit()
    assert all(service.running for service in stack.services.values())


@pytest.mark.parametrize(
    ("point", "committed", "published"),
    [
        ("before_commit", False, False),
        ("after_commit", True, False),
        ("after_publish", True, True),
        ("before_ack", True, True),
    ],
)
def test_an_engine_cut_off_at_any_point_decides_once(stack, point, committed, published):
    engine, area = stack.services["matching-engine"], stack.operator.open_area()
    first = stack.operator.book(area, ride(0))
    until(lambda: stack.has_acknowledged("matching-engine", topics.COMMANDS), "a quiet engine")
    engine.stop()
    engine.start(KONSAI_CUT_AT=point)
    assert stack.operator.post(f"/areas/{area}/requests", json=ride(1)).status_code in (201, 202)
    assert engine.process.wait(90) == -signal.SIGKILL

    def announced():
        return [e for e in stack.events(topics.DECISIONS, area) if e["request"] == "r1"]

    with stack.redis() as redis:
        assert redis.hexists(keys.BOOKINGS.of(area), "r1") == committed
    assert bool(announced()) == published
    assert not stack.has_acknowledged("matching-engine", topics.COMMANDS)

    stack.up()
    stack.operator.book(area, ride(2))
    (decision,) = {event["event_id"]: event for event in until(announced, "r1's decision")}.values()
    day = stack.operator.priced_day(area, first["date"])
    assert [d["request"] for d in day["decisions"]] == ["r0", "r1", "r2"]
    assert day["decisions"][1].items() <= decision.items()
    visits = [v["action"] for r in day["routes"] for v in r["visits"] if v.get("request") == "r1"]
    assert visits == ["pickup", "dropoff"]


def test_killing_konsai_up_loses_and_doubles_nothing(embedded):
    with Traffic(embedded) as traffic:
        for _ in range(2):
            traffic.wait_for_decisions()
            embedded.services["up"].kill()
            assert traffic.next_statuses() == (None, None)
            embedded.up()
        traffic.wait_for_decisions()
    traffic.audit()


def test_konsai_up_brings_back_its_own_killed_valkey(embedded):
    with Traffic(embedded) as traffic:
        traffic.wait_for_decisions()
        with embedded.redis() as redis:
            os.kill(redis.info("server")["process_id"], signal.SIGKILL)
        traffic.next_statuses()
        wait_until_ready(embedded.services["up"])
        traffic.wait_for_decisions()
    traffic.audit()
