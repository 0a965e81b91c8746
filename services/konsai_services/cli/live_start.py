"""Starting all four services in one process, with an area in place."""

import asyncio
import contextlib
import secrets
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pydantic import SecretStr

from konsai import example as village
from konsai.formats.area_file import load_area
from konsai_services.cli import live_example
from konsai_services.cli.live_area import put_area
from konsai_services.cli.wiring import Running, run_until_stopped, say_ready
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.recovery.daily_backups import keep_backing_up
from konsai_services.recovery.deployment import on_own_server
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.keys import Grant
from konsai_services.runtime.settings import SERVICES, Settings


def up(
    settings: Settings, area_file: Path | None, *, example: bool, replace_area: bool = False
) -> None:
    area_file = village.AREA if example else area_file
    area = load_area(area_file) if area_file else None
    throwaway = example and "data" not in settings.model_fields_set

    async def once_started(services: Running) -> None:
        assert services.backend and services.url
        backend, is_new = services.backend, False
        if area and area_file:
            is_new = await put_area(backend, area, area_file, replace=replace_area)
        if example:
            key = await _key_to_show(backend)
            if is_new:
                await asyncio.to_thread(live_example.book_tomorrow, services.url, key)
        if not (settings.redis or throwaway):
            backend.store.in_background(keep_backing_up(backend.store, settings))
        await say_ready(services)
        if example:
            print(live_example.things_to_try(services.url, key), flush=True)

    if example:
        settings = _quiet(settings)
    with _store(settings, throwaway=throwaway) as stored:
        run_until_stopped(SERVICES, stored, once_started)


def demo(settings: Settings) -> None:
    """Always on a throwaway store, whatever the variables name."""
    key = secrets.token_urlsafe()
    fixed = {"host": "127.0.0.1", "port": 0, "metrics_port": None, "kafka": None, "redis": None}
    fixed |= {"clock": "manual", "operator_key": SecretStr(key)}

    async def once_started(services: Running) -> None:
        assert services.backend and services.url
        await put_area(services.backend, village.load_village(), village.AREA)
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
        yield on_own_server(settings, stack.enter_context(EmbeddedValkey(folder)).url)


async def _key_to_show(backend: Backend) -> str:
    if backend.settings.operator_key:
        return backend.settings.operator_key.get_secret_value().strip()
    return (
        backend.first_key or (await backend.keys.issue(Grant(role="operator", label="example"))).key
    )
