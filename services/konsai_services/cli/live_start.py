"""Starting all four services in one process, with an area in place."""

import asyncio
import contextlib
import secrets
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pydantic import SecretStr

from konsai import example as village
from konsai.formats.area_file import load_area, place_in_area_file
from konsai.messaging.bus.interface import until_done
from konsai.messaging.commands import EditArea, Reply
from konsai.messaging.store import blobs, keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.outbox import Outbox
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai_services.cli import live_example
from konsai_services.cli.terminal import note
from konsai_services.cli.wiring import Running, run_until_stopped, say_ready
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.request_ingest.area_edits import checked_json, send_edit
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.keys import Grant
from konsai_services.runtime.settings import SERVICES, Settings


def up(settings: Settings, area_file: Path | None, *, example: bool) -> None:
    area_file = village.AREA if example else area_file
    area = load_area(area_file) if area_file else None

    async def once_started(services: Running) -> None:
        assert services.backend and services.url
        backend, is_new = services.backend, False
        if area and area_file:
            is_new = await _put_area(backend, area, area_file)
        if example:
            key = await _key_to_show(backend)
            if is_new:
                await asyncio.to_thread(live_example.book_tomorrow, services.url, key)
        await say_ready(services)
        if example:
            print(live_example.things_to_try(services.url, key), flush=True)

    if example:
        settings = _quiet(settings)
    with _store(settings, throwaway=example and "data" not in settings.model_fields_set) as stored:
        run_until_stopped(SERVICES, stored, once_started)


def demo(settings: Settings) -> None:
    """Always on a throwaway store, whatever the variables name."""
    key = secrets.token_urlsafe()
    fixed = {"host": "127.0.0.1", "port": 0, "metrics_port": None, "kafka": None, "redis": None}
    fixed |= {"clock": "manual", "operator_key": SecretStr(key)}

    async def once_started(services: Running) -> None:
        assert services.backend and services.url
        await _put_area(services.backend, village.load_village(), village.AREA)
        services.context.prepared.set()
        await asyncio.to_thread(live_example.play_day, services.url, key)
        services.context.stopping.set()

    with _store(_quiet(settings).model_copy(update=fixed), throwaway=True) as stored:
        run_until_stopped(SERVICES, stored, once_started)


def _quiet(settings: Settings) -> Settings:
    """A line for each call would bury what the example prints."""
    if "log_level" in settings.model_fields_set:
        return settings
    return settings.model_copy(update={"log_level": "warning"})


@contextlib.contextmanager
def _store(settings: Settings, *, throwaway: bool) -> Iterator[Settings]:
    if settings.redis:
        yield settings
        return
    with contextlib.ExitStack() as stack:
        folder = settings.data
        if throwaway:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="konsai-")))
        url = stack.enter_context(EmbeddedValkey(folder)).url
        unset = {name: None for name in Settings.model_fields if name.startswith("redis_")}
        yield settings.model_copy(update=unset | {"redis": url})


async def _put_area(backend: Backend, area: Area, file: Path) -> bool:
    """Whether the area is new. A file that has not changed never undoes edits made since."""
    try:
        data = area.model_dump(mode="json", exclude_unset=True)
        compressed = await asyncio.to_thread(lambda: blobs.compress(checked_json(area.id, data)))
    except InputError as error:
        raise place_in_area_file(error, file) from None
    definition = blobs.name_of(compressed).encode()
    is_new = await backend.outlines.current(area.id) is None
    if not is_new and await backend.store.get(keys.LOADED_FILES.key, area.id) == definition:
        return False
    reply = await until_done(
        partial(_answered_edit, backend, area.id, compressed), "loading the area"
    )
    if reply.outcome == "invalid":
        problems = (Problem(error["message"], error["field"]) for error in reply.body["errors"])
        raise place_in_area_file(InputError(*problems), file)
    if reply.refused and is_new:
        raise InputError(Problem(reply.body["detail"], file=str(file)))
    if reply.refused:
        # Staying down would strand the riders who are booked.
        note(f"warning: {file} was not loaded, and the stored area stays: {reply.body['detail']}")
    else:
        loaded = Commit(area.id, 0, writes=[Write(keys.LOADED_FILES.key, area.id, definition)])
        await Outbox(backend.store, backend.context.bus, "file").send(loaded)
    return is_new


async def _answered_edit(backend: Backend, area: str, compressed: bytes) -> Reply:
    reply = await send_edit(backend, EditArea(area=area), compressed)
    if reply is None:
        raise TimeoutError("the matching engine has not answered")
    return reply


async def _key_to_show(backend: Backend) -> str:
    if backend.settings.operator_key:
        return backend.settings.operator_key.get_secret_value().strip()
    return (
        backend.first_key or (await backend.keys.issue(Grant(role="operator", label="example"))).key
    )
