"""Backups of a Redis with no Kafka: an outside one, or the embedded default's."""

import asyncio
import contextlib
import datetime as dt
import stat

import pytest

from konsai.messaging.store import keys, snapshot
from konsai.messaging.store.staging import Staging
from konsai.model.errors import InputError
from konsai_services.cli.main import main
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery import archive
from konsai_services.recovery.archive import Archive
from konsai_services.recovery.backup_file import backup
from konsai_services.recovery.daily_backups import back_up_once_a_day
from konsai_services.recovery.restore_file import restore_file, restore_personal_data
from konsai_services.runtime.settings import SERVICES, Settings
from tests.releases import pinned
from tests.services.hamlet import DATE, NEXT_DATE, hamlet, ride
from tests.services.live import eventually, live_services
from tests.services.stored import hashes_of

INGEST, WITHOUT_FARES = SERVICES[:1], SERVICES[:3]


@pytest.fixture
def outside(valkey):
    return Settings(redis=valkey.url)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup"


async def run(command, *arguments, **options):
    return await asyncio.to_thread(command, *arguments, **options)


async def contacts(live, date=DATE):
    requests = (await live.get(f"days/{date}/requests"))["requests"]
    return {request["id"]: request.get("contact") for request in requests}


async def test_an_outside_redis_moves_to_a_folder_with_its_keys_contacts_and_waiting_work(
    start, outside, file, tmp_path
):
    async with start(WITHOUT_FARES) as live:
        await live.put_area()
        app = await live.issue("app")
        await app.book(ride("decided", contact="090-1"))
        await live.write(b"noise")
        await live.settled()
    async with start(INGEST, decision_wait_s=0.05) as live:
        await live.book(ride("waiting", hour=14, contact="090-2"), expect=202)
        await live.cancel("decided", expect=202)
        await live.put_area(hamlet(closed=["2030-05-05"]), expect=202)
        await live.report("van-2", "r1", "broke_down", "08:00")
        assert (await run(backup, outside, file)).startswith("Backed up 1 area")

    await run(restore_file, Settings(data=tmp_path / "data"), file)
    with EmbeddedValkey(tmp_path / "data") as valkey:
        async with live_services(valkey.url, WITHOUT_FARES) as live:
            await live.settled()
            assert (await live.with_key(app.key).decided("decided"))["status"] == "cancelled"
            assert await contacts(live) == {"decided": "090-1", "waiting": "090-2"}
            assert (await live.get("outline"))["closed"] == ["2030-05-05"]
            assert (await live.day())["routes"][-1]["broken_down"]
            assert len((await live.get("/v1/dead-letters"))["dead_letters"]) == 1


async def test_a_newly_declared_kind_is_backed_up_with_no_other_change(
    start, outside, file, monkeypatch
):
    monkeypatch.setattr(keys, "KINDS", dict(keys.KINDS))
    riders = keys.ByArea("riders-to-come", keys.Keeping.PERSONAL).of("hamlet")
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await live.redis.hset(riders, "r1", b"\xff\0name")
        await live.redis.set("another program's", 1)
        await run(backup, outside, file)
        await live.redis.delete(riders)
        assert "Added 1 personal record " in await run(restore_personal_data, outside, file)
        await live.redis.delete(riders)
    await run(restore_file, outside, file, force=True)
    async with start(INGEST) as live:
        assert await live.store.whole(riders) == {"r1": b"\xff\0name"}
        assert await live.redis.exists("another program's")
    assert all(item.key.startswith(keys.PREFIX) for item in Archive(file).items())


@pytest.mark.parametrize("date", [dt.date(2000, 1, 1), dt.date(2100, 1, 1)])
async def test_a_snapshot_is_of_one_instant_however_often_days_change(start, date):
    class Meddler:
        writes = 0

        async def begin(self):
            self.values = {}

        async def add(self, items):
            self.values |= {item.key: item.values for item in items}

        async def before_the_instant(self):
            self.writes += 1
            for key in (*changing, keys.NOTES.of(f"new-{self.writes}")):
                await live.redis.hset(key, "n", self.writes)

    changing, meddler = (keys.DAY.of("a", date), keys.HEAD.of("a")), Meddler()
    async with start(INGEST) as live:
        await meddler.before_the_instant()
        await snapshot.take_snapshot(live.store.client, meddler)
    for key in (*changing, keys.NOTES.of(f"new-{meddler.writes}")):
        assert meddler.values[key] == [b"n", b"%d" % meddler.writes]


async def test_an_outside_redis_is_replaced_only_when_stopped_and_forced_and_is_kept_aside(
    start, outside, file
):
    async with start(WITHOUT_FARES) as live:
        await live.put_area()
        await live.book(ride("p1"))
        await run(backup, outside, file)
        await live.book(ride("p2", date=NEXT_DATE))
        with pytest.raises(InputError, match=r"already holds data.*--force"):
            await run(restore_file, outside, file)
        with pytest.raises(InputError, match="stop Konsai's services first"):
            await run(restore_file, outside, file, force=True)
        newest = await live.store.revision("hamlet")

    said = await run(restore_file, outside, file, force=True)
    (aside,) = file.parent.glob("replaced-*.backup")
    assert str(aside) in said
    async with start(WITHOUT_FARES) as live:
        assert (await live.get("clock"))["dates"] == [DATE]
        assert await live.redis.keys(f"*{NEXT_DATE}*") == []
        assert await live.store.revision("hamlet") > newest
        await live.book(ride("p3"))
    await run(restore_file, outside, aside, force=True)
    async with start(INGEST) as live:
        assert (await live.get("clock"))["dates"] == [DATE, NEXT_DATE]


async def test_a_restore_that_is_cut_off_changes_nothing(start, outside, file, monkeypatch):
    async def cut_off(staging, *_, **__):
        await staging._flush()
        raise KeyError

    async with start(SERVICES[:2]) as live:
        await live.put_area()
        await run(backup, outside, file)
        await live.book(ride("p1"))
        before = await hashes_of(live)
    monkeypatch.setattr(Staging, "replace_everything", cut_off)
    with pytest.raises(KeyError):
        await run(restore_file, outside, file, force=True)
    async with start(INGEST) as live:
        assert await hashes_of(live) == before
        assert await live.redis.keys(keys.STAGED.of("*")) == []


async def test_after_a_restore_a_feed_resumed_from_any_older_event_gets_a_reset(
    start, outside, file
):
    async with start(SERVICES[:2]) as live:
        await live.put_area()
        app = await live.issue("app")
        async with live.feed() as feed:
            await live.book(ride("p1"))
            await run(backup, outside, file)
            await live.book(ride("p2", hour=14))
            older = [(await feed.next()).id for _ in range(4)]
    await run(restore_file, outside, file, force=True)
    async with start(SERVICES[:2]) as live:
        riders = live.with_key(app.key)
        async with contextlib.AsyncExitStack() as stack:
            # The last is from a machine whose clock was ahead.
            positions = [*older, "0", "99999999999999-0"]
            feeds = [await stack.enter_async_context(riders.feed(after=at)) for at in positions]
            assert [(await feed.next()).kind for feed in feeds] == ["reset"] * len(feeds)
            await riders.book(ride("later"))
            assert [(await feed.next()).data["request"] for feed in feeds] == ["later"] * len(feeds)


async def test_personal_data_is_added_only_for_the_requests_that_it_was_about(start, outside, file):
    async with start(SERVICES[:2], keep_days=0) as live:
        await live.put_area()
        for name, date in (("erased", DATE), ("reused", DATE), ("kept", NEXT_DATE)):
            await live.book(ride(name, date=date, contact=name))
        await run(backup, outside, file)
        await live.set_clock(f"{NEXT_DATE}T01:00")
        await live.book(ride("reused", date=NEXT_DATE, hour=15))
        await live.redis.delete(keys.NOTES.of("hamlet"))
        await run(restore_personal_data, outside, file)
        assert await live.store.names(keys.NOTES.of("hamlet")) == ["kept"]
        assert await contacts(live, NEXT_DATE) == {"kept": "kept", "reused": None}


@pytest.mark.parametrize("release", pinned.RELEASES)
async def test_a_releases_backup_restores_into_an_outside_redis(start, outside, release):
    await run(restore_file, outside, pinned.FOLDER / release / "konsai.backup")
    recorded = pinned.read(release, "embedded-answers.json.gz")
    async with start(INGEST) as live:
        office = live.with_key(recorded["sent"]["keys"]["office"])
        assert (await office.get("/v1/areas"))["areas"] == sorted(recorded["sent"]["areas"])


def test_a_command_for_a_folder_never_acts_on_the_redis_of_a_variable(
    outside, file, monkeypatch, capsys
):
    monkeypatch.setenv("KONSAI_REDIS", outside.redis)
    for command in ("backup", "restore"):
        assert main([command, str(file), "--force", "--data", str(file.parent)]) == 2
        assert "KONSAI_REDIS: is set, and so is --data" in capsys.readouterr().err


async def test_erased_contacts_leave_the_data_folders_files_within_a_day(live, valkey, tmp_path):
    async def gone():
        with contextlib.suppress(FileNotFoundError):
            files = (valkey.folder / "appendonlydir").iterdir()
            return not any(b"090-ERASED" in file.read_bytes() for file in files)

    settings = Settings(backup_folder=tmp_path)
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 1))
    await live.book(ride("p1", contact="090-ERASED"))
    await live.set_clock("2031-01-01T00:00")
    assert not await gone()
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 2))
    await eventually(gone)


async def test_an_empty_redis_is_not_backed_up(start, outside, file):
    with pytest.raises(InputError, match="KONSAI_REDIS: holds no data"):
        await run(backup, outside, file)
    assert not file.exists()


async def test_a_daily_backup_is_taken_once_and_the_last_few_are_kept(live, tmp_path):
    settings, folder = Settings(data=tmp_path, backups_kept=2), tmp_path / "backups"
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 1))
    (folder / "konsai-by-hand.backup").touch()
    for day in (2, 5):
        await back_up_once_a_day(live.store, settings, dt.date(2030, 1, day))
    newest = folder / "konsai-2030-01-05.backup"
    taken = newest.read_bytes()
    await live.book(ride("p1"))
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 5))
    assert newest.read_bytes() == taken
    assert stat.S_IMODE(newest.stat().st_mode) == 0o600
    left = ["konsai-2030-01-02.backup", newest.name, "konsai-by-hand.backup"]
    assert sorted(path.name for path in folder.iterdir()) == left


async def test_a_daily_backup_that_fails_or_is_empty_removes_no_older_one(
    live, tmp_path, monkeypatch
):
    def full(_):
        raise OSError(28, "No space left on device")

    settings = Settings(backup_folder=tmp_path, backups_kept=1)
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 1))
    monkeypatch.setattr(archive.ArchiveWriter, "finish", full)
    with pytest.raises(InputError, match="No space left"):
        await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 2))
    await live.redis.flushall()
    await back_up_once_a_day(live.store, settings, dt.date(2030, 1, 3))
    assert [path.name for path in tmp_path.iterdir()] == ["konsai-2030-01-01.backup"]
