"""Waiting for longer than the poll interval. Set KONSAI_POLL_INTERVAL_S to try a real one."""

import json
import os
import time

import httpx
import pytest

from konsai.messaging import topics
from tests.integration.brokers import running_brokers
from tests.integration.deployments import IMPATIENT, REPLAYING, OnKafka, metric, wait_until_ready
from tests.integration.traffic import ride
from tests.integration.waiting import until

INTERVAL_S = float(os.environ.get("KONSAI_POLL_INTERVAL_S") or 2)
PAST_IT_S = 1.05 * INTERVAL_S + 3
pytestmark = pytest.mark.timeout(PAST_IT_S + 300)


@pytest.fixture(scope="module")
def one_partition(tmp_path_factory):
    """With one partition, a second worker of any kind stands by."""
    folder = tmp_path_factory.mktemp("one-partition")
    settings = {"KONSAI_KAFKA_PARTITIONS": "1", "KONSAI_POLL_INTERVAL_S": str(INTERVAL_S)}
    with (
        running_brokers(folder) as brokers,
        OnKafka(folder, brokers, REPLAYING | IMPATIENT | settings) as deployment,
    ):
        yield deployment


def test_standbys_take_over_after_idling_past_the_poll_interval(one_partition):
    stack = one_partition.up()
    pairs = [
        (stack.services[name], stack.process(f"second-{name}", ["serve", name]))
        for name in ("matching-engine", "fairness-evaluator")
    ]
    try:
        for _, second in pairs:
            second.start()
        for _, second in pairs:
            wait_until_ready(second)
        area = stack.operator.open_area()
        stack.operator.book(area, ride(0))
        time.sleep(PAST_IT_S)

        before = [[handled_by(worker) for worker in pair] for pair in pairs]
        stack.operator.priced_day(area, stack.operator.book(area, ride(1))["date"])
        for pair, counts in zip(pairs, before, strict=True):
            active_one(pair, counts).kill()

        date = stack.operator.book(area, ride(2))["date"]
        fares = stack.operator.priced_day(area, date)["fares"]
        assert [fare["request"] for fare in fares] == ["r0", "r1", "r2"]
    finally:
        for _, second in pairs:
            second.stop()


def test_intake_resumes_after_a_redis_outage_longer_than_the_poll_interval(one_partition):
    stack = one_partition.up()
    area, ingest = stack.operator.open_area(), stack.services["request-ingest"]
    lines = [
        json.dumps({"version": 1, "area": area, "request": ride(n)}).encode() for n in range(3)
    ]
    stack.brokers.redis.kill()
    try:
        stack.write(topics.INTAKE, area, lines[:2])
        time.sleep(PAST_IT_S)
        until(lambda: "left its group" in ingest.process.last_words(100), "it to give up")
        readiness = httpx.get(f"{ingest.url}/readyz").json()
        assert "store" in readiness["detail"]
        assert any("connecting to 127.0.0.1" in reason for reason in readiness["reasons"])
        assert readiness["lag"][topics.INTAKE]["messages"] == 2
        assert readiness["lag"][topics.INTAKE]["oldest_s"] > INTERVAL_S
        assert httpx.get(f"{ingest.url}/healthz").status_code == 200
    finally:
        stack.brokers.redis.start()
    stack.write(topics.INTAKE, area, lines[2:])

    def decided():
        return {event["request"] for event in stack.events(topics.DECISIONS, area)}

    until(lambda: decided() == {"r0", "r1", "r2"}, "every decision")
    wait_until_ready(ingest)


def handled_by(worker):
    return metric(worker, "konsai_messages_total")


def active_one(pair, counts_before):
    def moved():
        return [w for w, count in zip(pair, counts_before, strict=True) if handled_by(w) > count]

    (active,) = until(moved, "one of them to handle a message")
    return active
