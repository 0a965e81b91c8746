"""The commands, each as its own process."""

import asyncio
import contextlib
import json
import os
import re
import shlex
import signal
import subprocess
import sys

import httpx
import psutil
import pytest

from konsai.messaging.store import keys
from konsai_services.cli.main import main
from konsai_services.recovery.archive import Archive
from konsai_services.runtime.web import listen
from tests.services.hamlet import DATE, hamlet, ride
from tests.services.live import OPERATOR_KEY, Caller, client_for, eventually

KONSAI = [sys.executable, "-m", "konsai_services"]


@pytest.fixture
def up(tmp_path):
    (tmp_path / "area.json").write_text(json.dumps(hamlet()))

    @contextlib.asynccontextmanager
    async def started(*flags, until="is ready", **variables):
        flags = flags or ("--area", "area.json", "--data", "data")
        settings = {"OPERATOR_KEY": OPERATOR_KEY, "CLOCK": "manual", "EFFORT": "0"} | variables
        with (tmp_path / "log").open("ab") as log:
            process = await asyncio.create_subprocess_exec(
                *KONSAI,
                *("up", "--port", "0", *flags),
                cwd=tmp_path,
                env=os.environ | {f"KONSAI_{name}": value for name, value in settings.items()},
                stdout=subprocess.PIPE,
                stderr=log,
            )
        try:
            printed = ""
            while until not in printed:
                line = await asyncio.wait_for(process.stdout.readline(), 60)
                assert line, (tmp_path / "log").read_text()
                printed += line.decode()
            async with client_for(re.search(r"ready at (\S+)", printed)[1]) as client:
                yield process, Caller(client, OPERATOR_KEY), printed
        finally:
            if process.returncode is None:
                process.terminate()
            await process.wait()

    return started


async def test_no_booking_is_lost_or_doubled_wherever_up_is_cut_off(up):
    # Last, since its request comes again at the next start, and would be cut off once more.
    points = ["after_commit", "after_publish", "before_ack", "before_commit"]
    for n, point in enumerate(points):
        async with up(CUT_AT=point) as (process, api, _):
            with contextlib.suppress(httpx.TransportError):
                await api.call("POST", "requests", ride(point, hour=9 + n))
            assert await process.wait() == -signal.SIGKILL
    async with up() as (_, api, _):
        for point in points:
            assert (await api.decided(point))["status"] == "accepted"
        assert (await api.day())["summary"]["requests"] == len(points)


async def test_up_outlives_its_valkey_and_restarts_with_everything(up, tmp_path):
    async with up() as (process, api, _):
        app = await api.issue("app")
        await api.call("PATCH", "", {"closed": ["2030-05-05"]}, expect=200)
        children = psutil.Process(process.pid).children(recursive=True)
        (valkey,) = [child for child in children if "valkey" in child.name()]
        for n in range(12):
            if n == 4:
                valkey.kill()

            async def answered(request=ride(f"p{n}", hour=9 + n % 8, contact=f"c{n}")):  # noqa: B008
                status = (await app.call("POST", "requests", request)).status_code
                assert status in (200, 201, 202, 503)
                return status < 202

            await eventually(answered)
        day = await api.priced_day()
        assert day["summary"]["accepted"] == 12
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    _, alive = await asyncio.to_thread(psutil.wait_procs, children, 10)
    assert [child for child in alive if child.status() != psutil.STATUS_ZOMBIE] == []

    async with up() as (process, api, _):
        assert await api.with_key(app.key).day() == await api.with_key(app.key).priced_day()
        assert await api.day() == day
        assert len((await api.with_key(app.key).get(f"days/{DATE}/requests"))["requests"]) == 12
        assert (await api.get("outline"))["closed"] == ["2030-05-05"]
        async with api.feed() as feed:
            process.send_signal(signal.SIGINT)
            assert await feed.next() is None
        assert await process.wait() == 0
    for line in (tmp_path / "log").read_text().splitlines():
        assert json.loads(line)["level"]


async def test_up_backs_itself_up_and_a_changed_file_keeps_the_consoles_edits(up, tmp_path):
    async def backed_up():
        return list((tmp_path / "data" / "backups").glob("konsai-*.backup"))

    async with up() as (_, api, _):
        (daily,) = await eventually(backed_up)
        await api.call("PATCH", "", {"closed": ["2030-05-05"]}, expect=200)
    (tmp_path / "area.json").write_text(json.dumps(hamlet(step_s=30)))
    async with up() as (_, api, _):
        outline = await api.get("outline")
    assert (outline["closed"], outline["step_s"]) == (["2030-05-05"], 30)
    assert keys.HEAD.of("hamlet") in {item.key for item in Archive(daily).items()}


async def test_the_example_has_a_day_booked_and_its_printed_command_books(up, tmp_path):
    async with up("--example", until="Ctrl-C", OPERATOR_KEY="", CLOCK="wall") as (_, api, printed):
        api = api.with_key(re.search(r"only this once\): (\S+)", printed)[1])
        date = re.search(r"bookings for ([\d-]+)", printed)[1]
        assert (await api.get(f"/v1/areas/kirisawa/days/{date}"))["summary"]["accepted"] > 10
        trips = await api.get("/v1/areas/kirisawa/riders/sample-6/trips")
        standing = [trip for trip in trips["coming"] if "standing" in trip["asked"]]
        assert len(standing) >= 8
        assert {trip["status"] for trip in standing} == {"accepted"}
        _, url, *flags = shlex.split(re.search(r"curl.*'", printed, re.S)[0].replace("\\\n", ""))
        assert f"Authorization: Bearer {api.key}" in flags
        booked = await api.call("POST", httpx.URL(url).path, content=flags[-1], expect=201)
        assert booked.json()["status"] == "accepted"
    assert not (tmp_path / "konsai-data").exists()


def test_the_demo_plays_the_day_and_exits(tmp_path):
    done = subprocess.run(
        [*KONSAI, "demo"], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "accepted on van-1" in done.stdout
    assert list(tmp_path.iterdir()) == []


def test_a_taken_port_is_a_plain_error(tmp_path):
    with listen("127.0.0.1", 0) as taken:
        flags = ["up", "--port", str(taken.getsockname()[1])]
        done = subprocess.run(
            [*KONSAI, *flags], cwd=tmp_path, capture_output=True, text=True, timeout=60
        )
    assert done.returncode == 2
    assert re.fullmatch(r"error: cannot listen on 127\.0\.0\.1:\d+: .*\n", done.stderr)


def test_a_bad_area_file_is_named_before_anything_starts(tmp_path, capsys):
    (tmp_path / "area.json").write_text(json.dumps(hamlet(timezone="Tokyo")))
    assert (
        main(["up", "--area", str(tmp_path / "area.json"), "--data", str(tmp_path / "data")]) == 2
    )
    assert "area.json: line 1: timezone" in capsys.readouterr().err
    assert not (tmp_path / "data").exists()
