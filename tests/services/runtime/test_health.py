"""A service that cannot do its work says why."""

import asyncio
import json
import logging
import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from redis.exceptions import ConnectionError as RedisConnectionError

import konsai
import konsai_services
from konsai.messaging import topics
from konsai.planning.day import Day
from konsai_services.route_logger.route_log import RouteLog
from konsai_services.runtime import health
from konsai_services.runtime.logs import JsonLines, NowAndThen
from konsai_services.runtime.settings import SERVICES
from tests.services.hamlet import ride
from tests.services.live import eventually
from tests.services.runtime.test_watching import sample


async def answer_of(live, probe, status):
    async def answered():
        answer = await live.with_key(None).call("GET", probe)
        return answer.status_code == status and answer.json()

    return await eventually(answered)


async def test_the_lag_and_the_oldest_commands_age_show_while_the_engine_is_down(start):
    async def lag_is(messages):
        readiness = await live.get("/readyz")
        return readiness["lag"][topics.COMMANDS]["messages"] == messages and readiness

    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.settled()
    async with start(SERVICES[:1], decision_wait_s=0.3) as live:
        for name in ("p1", "p2"):
            await live.book(ride(name), expect=202)
        readiness = await eventually(lambda: lag_is(2))
        assert readiness["oldest_command_s"] >= 0.5
        assert readiness["lag"][topics.REPORTS] == {"messages": 0, "oldest_s": 0}
        assert await sample(live, "konsai_lag_messages", topic=topics.COMMANDS) >= 2
        assert await sample(live, "konsai_oldest_waiting_seconds", topic=topics.COMMANDS) >= 0.5
    async with start(SERVICES[:2]) as live:
        assert (await eventually(lambda: lag_is(0)))["oldest_command_s"] == 0


async def test_work_that_keeps_failing_fails_readiness_with_its_error_but_not_liveness(
    start, monkeypatch
):
    async def fail(*arguments):
        if not mended.is_set():
            raise RedisConnectionError("the disk is full")
        await handle(*arguments)

    mended, handle = asyncio.Event(), RouteLog.handle
    monkeypatch.setattr(RouteLog, "handle", fail)
    monkeypatch.setattr(health, "LEAST_HANG_S", 0)
    async with start(SERVICES[:3], decision_wait_s=1, poll_interval_s=0.5) as live:
        await live.put_area()
        await live.report("van-1", "r1", "delayed", "09:00", delay_s=60)
        assert (await answer_of(live, "/readyz", 503))["reasons"] == [
            "handling konsai.reports failed: ConnectionError: the disk is full"
        ]
        await live.get("/healthz")
        mended.set()
        await answer_of(live, "/readyz", 200)


async def test_a_planner_that_hangs_fails_liveness(start, monkeypatch):
    def hang(*arguments):
        freed.wait(60)
        return book(*arguments)

    freed, book = threading.Event(), Day.decide
    monkeypatch.setattr(Day, "decide", hang)
    monkeypatch.setattr(health, "LEAST_HANG_S", 0)
    async with start(SERVICES[:2], decision_wait_s=1, poll_interval_s=0.5) as live:
        await live.put_area()
        try:
            await live.book(ride("p1"), expect=202)
            problem = await answer_of(live, "/healthz", 503)
        finally:
            freed.set()
        assert re.fullmatch(r"needs a restart: .*konsai\.commands has hung.*", problem["detail"])
        await answer_of(live, "/healthz", 200)


DYING_SERVICE = """
import threading
from konsai_services.cli import main, wiring
from konsai_services.fairness_evaluator.sweep import Sweep

async def die(_):
    threading.Thread(target=threading.Event().wait).start()
    raise OSError("no more room")

Sweep.run, wiring._STOP_PATIENCE_S = die, 1
main.main()
"""


def test_a_task_that_dies_ends_the_process_with_its_error_even_if_a_thread_hangs(valkey):
    line = [
        sys.executable,
        "-c",
        DYING_SERVICE,
        "serve",
        "fairness-evaluator",
        "--redis",
        valkey.url,
    ]
    ended = subprocess.run(line, capture_output=True, text=True, timeout=120)
    (last_words,) = [
        e for e in map(json.loads, ended.stderr.splitlines()) if e["level"] == "critical"
    ]
    assert (ended.returncode, last_words["error"]) == (1, "OSError: no more room")


@pytest.mark.parametrize(
    "record",
    [
        {"msg": "failed", "error": RedisConnectionError("run `konsai restore`")},
        {"msg": "failed: %r", "args": (RedisConnectionError("run `konsai restore`"),)},
    ],
)
def test_a_logged_error_has_its_text(record):
    line = json.loads(JsonLines().format(logging.makeLogRecord(record)))
    assert "ConnectionError: run `konsai restore`" in f"{line['message']} {line.get('error')}"


def test_a_librarys_retries_are_logged_once_in_ten_seconds():
    times, sieve = (100, 101, 109.9, 110, 111), NowAndThen()
    passed = [at for at in times if sieve.filter(logging.makeLogRecord({"created": at}))]
    assert passed == [100, 110]


def test_no_module_turns_an_error_into_its_repr():
    folders = [Path(package.__file__).parent for package in (konsai, konsai_services)]
    as_repr = re.compile(r"repr\((error|fault|cause)\)|\{(error|fault|cause)!r\}")
    modules = [module for folder in folders for module in folder.rglob("*.py")]
    assert [module.name for module in modules if as_repr.search(module.read_text())] == []
