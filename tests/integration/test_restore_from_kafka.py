import json
import os
import random
import signal

from konsai import example
from konsai.messaging import topics
from konsai.messaging.store import keys, mirror
from konsai.messaging.store.commit import Write
from konsai_services.embedded.data_folder import running_url
from konsai_services.embedded.local_stack.kafka_broker import LocalKafka
from konsai_services.embedded.local_stack.ports import free_port
from konsai_services.recovery.kept_state import KeptState
from tests.integration import replay
from tests.integration.caller import Caller, village
from tests.integration.deployments import run_konsai
from tests.integration.traffic import ride
from tests.integration.waiting import until


def copied_hashes(stack):
    """Every hash that has a copy on Kafka, once the services have nothing left to copy."""

    def read():
        with stack.redis() as redis:
            names = [name.decode() for name in redis.scan_iter(count=1000)]
            busy = any(name.startswith(f"{keys.PREFIX}outbox:") for name in names)
            return not busy and {n: redis.hgetall(n) for n in names if keys.compacted_topic(n)}

    return until(lambda: (first := read()) and first == read() and first, "the services to rest")


def too_large_for_one_message():
    area, chance = village(), random.Random(0)
    stops = area["stops"] + [{"id": f"s{n}"} for n in range(400)]
    travel = {
        name: [[0 if a is b else chance.randrange(300, 9000) for b in stops] for a in stops]
        for name in ("duration_s", "distance_m")
    }
    return area | {"id": f"南牧:{area['id']}", "stops": stops, "travel": travel}


def test_a_wiped_redis_comes_back_with_every_area_key_booking_promise_plan_and_fare(stack):
    operator, large = stack.operator, too_large_for_one_message()
    area, large_area = operator.open_area(), operator.open_area(large)
    lines = replay.lines_of(example.REQUESTS)
    replay.over_http(stack, area, lines[:-3])
    far_ahead = operator.book(area, ride(2400))
    app, revoked = (operator.issue(role="app", owner="shop") for _ in range(2))
    operator.delete(f"/keys/{revoked['id']}").raise_for_status()
    days = {date: operator.priced_day(area, date) for date in (example.DATE, far_ahead["date"])}
    hashes = copied_hashes(stack)
    assert len(hashes[keys.BLOBS.of(large_area)]) > 2

    with stack.redis() as redis:
        redis.flushdb()
    assert operator.get(f"/areas/{area}/days/{example.DATE}").status_code == 503
    assert not stack.services["matching-engine"].is_ready()
    meanwhile = {"version": 1, "area": large_area, "request": ride(0)}
    stack.stop()
    stack.write(topics.INTAKE, large_area, [json.dumps(meanwhile).encode()])
    restore = stack.konsai("restore")
    assert (restore.returncode, restore.stderr) == (0, "")
    assert copied_hashes(stack) == hashes

    stack.up()
    assert {date: operator.priced_day(area, date) for date in days} == days
    assert operator.settled("GET", f"/areas/{large_area}")["travel"] == large["travel"]
    for key, status in ((app, 200), (revoked, 401)):
        with Caller(stack.url, key["key"]) as caller:
            assert caller.get("/areas").status_code == status
    until(lambda: stack.events(topics.DECISIONS, large_area), "the booking made meanwhile")
    replay.over_http(stack, area, lines[-3:])
    operator.move_clock(area, "2030-04-01T23:00:00")
    expected = replay.comparable(replay.simulated(example.AREA, example.REQUESTS))
    assert replay.comparable(operator.priced_day(area, example.DATE)) == expected


def test_running_services_wait_for_a_restore_and_then_carry_on(stack):
    area = stack.operator.open_area()
    stack.operator.book(area, ride(0))
    copied_hashes(stack)
    with stack.redis() as redis:
        redis.flushdb()
    booking = {"version": 1, "area": area, "request": ride(1)}
    stack.write(topics.INTAKE, area, [json.dumps(booking).encode()])
    assert stack.operator.post(f"/areas/{area}/requests", json=ride(2)).status_code == 503

    assert stack.konsai("restore").returncode == 0
    until(lambda: len(stack.operator.priced_day(area, example.DATE)["decisions"]) == 2, "r1")
    assert not stack.events(topics.DEAD_LETTERS, area)


def test_an_older_redis_is_brought_forward_and_a_current_one_left_alone(stack):
    area = stack.operator.open_area()
    stack.operator.book(area, ride(0))
    with stack.redis() as redis:
        older = {name: redis.dump(name) for name in redis.scan_iter(f"*:{area}", count=1000)}
        stack.operator.book(area, ride(1))
        stack.operator.priced_day(area, example.DATE)
        newer = copied_hashes(stack)
        for name, value in older.items():
            if value:
                redis.restore(name, 0, value, replace=True)

        assert "Restored 1 area, 2 requests and 0 keys" in stack.konsai("restore").stdout
        assert not redis.exists(keys.DIAGRAMS.of(area, example.DATE))
    assert "Restored 0 areas" in stack.konsai("restore").stdout
    assert copied_hashes(stack) == newer
    assert stack.operator.book(area, ride(2))["request"] == "r2"


def test_what_was_booked_before_a_move_to_kafka_is_restored_too(embedded, tmp_path):
    area = embedded.operator.open_area()
    embedded.operator.book(area, ride(0))
    before = embedded.operator.priced_day(area, example.DATE)
    embedded.stop()
    with LocalKafka(tmp_path / "kafka") as kafka:
        embedded.services["up"].start(KONSAI_KAFKA=kafka.address)
        assert embedded.up().operator.priced_day(area, example.DATE) == before
        embedded.operator.book(area, ride(8))
        embedded.operator.priced_day(area, "2030-04-02")
        hashes = copied_hashes(embedded)
        with embedded.redis() as redis:
            redis.flushdb()
        url = running_url(embedded.data)
        assert run_konsai("restore", "--kafka", kafka.address, "--redis", url).returncode == 0
        assert copied_hashes(embedded) == hashes

        # Nor does a missing broker keep it from stopping.
        kafka.kill()
        process = embedded.services["up"].process
        os.kill(process.pid, signal.SIGTERM)
        assert process.wait(60) == 0


def test_a_commit_that_is_published_late_or_in_part_is_restored_whole_and_in_order():
    name = keys.DAY.of("a:b", example.DATE)

    def commit(revision, value):
        writes = [Write(name, "request:1", value), Write(name, "vehicle:1", value)]
        return mirror.messages_of("a:b", revision, writes, journal=True)

    state = KeptState()
    for message in [*commit(1, b"old"), *commit(2, b"new")[:2], *commit(1, b"old")]:
        state.apply(message)
    assert state.areas == {"a:b": {name: {"request:1": b"new", "vehicle:1": b"new"}}}


def test_restore_names_the_broker_that_it_cannot_reach(brokers):
    nowhere = f"127.0.0.1:{free_port()}"
    run = run_konsai("restore", "--kafka", nowhere, "--redis", brokers.redis.url)
    assert run.returncode == 2
    assert nowhere in run.stderr
    assert "Traceback" not in run.stderr
