"""Reaching a deployment's data from a command, wherever it is kept."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable, Iterator
from typing import TypeVar

from konsai.messaging.bus.interface import BusUnavailableError, MessageRefusedError
from konsai.messaging.store.errors import StoreError
from konsai.messaging.store.repository import Store
from konsai.model.errors import InputError, Problem
from konsai_services.embedded import data_folder
from konsai_services.embedded.valkey import EmbeddedValkey
from konsai_services.runtime.connections import open_store
from konsai_services.runtime.settings import Settings

T = TypeVar("T")


@contextlib.contextmanager
def serving(settings: Settings) -> Iterator[Settings]:
    """Settings that name a Redis: the outside one, or the data folder's, started if need be."""
    folder = settings.data.expanduser()
    if settings.redis:
        yield settings
    elif not (folder / data_folder.RECORDS).is_dir():
        message = "holds no data; name the folder with --data, or the Redis server with --redis"
        raise InputError(Problem(message, file=str(folder)))
    elif url := data_folder.running_url(folder):
        yield on_own_server(settings, url)
    else:
        with EmbeddedValkey(folder) as valkey:
            yield on_own_server(settings, valkey.url)


def on_own_server(settings: Settings, url: str) -> Settings:
    """An outside Redis's login and certificates are not for a server that Konsai started."""
    unset = {name: None for name in Settings.model_fields if name.startswith("redis_")}
    return settings.model_copy(update=unset | {"redis": url})


def carry_out(settings: Settings, work: Callable[[Store], Awaitable[T]]) -> T:
    """A server's fault becomes an InputError that names its setting."""

    async def with_store() -> T:
        async with contextlib.aclosing(open_store(settings)) as store:
            await store.ping()
            return await work(store)

    logging.getLogger("aiokafka").setLevel("CRITICAL")
    try:
        return asyncio.run(with_store())
    except (BusUnavailableError, MessageRefusedError) as error:
        raise InputError(Problem(str(error), "KONSAI_KAFKA")) from error
    except StoreError as error:
        raise InputError(Problem(str(error), "KONSAI_REDIS")) from error
