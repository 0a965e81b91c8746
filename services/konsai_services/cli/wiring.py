"""Wires any of the four services to the store and the bus, and runs them in this process."""

import asyncio
import contextlib
import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import uvloop
from fastapi import FastAPI

from konsai.messaging.bus.interface import Bus, until_done
from konsai.model.errors import InputError
from konsai_services.runtime.connections import open_bus, open_store
from konsai_services.runtime.context import Context
from konsai_services.runtime.health import keep_watch
from konsai_services.runtime.logs import log_as_json
from konsai_services.runtime.settings import Settings
from konsai_services.runtime.web import address_of, listen, probes, serve_http

if TYPE_CHECKING:
    from konsai_services.request_ingest.backend import Backend

log = logging.getLogger(__name__)

Job = Callable[[Context], Coroutine[Any, Any, None]]
_STOP_PATIENCE_S = 12


@dataclass
class Running:
    """`url` and `backend` are request-ingest's, if it is among the services."""

    context: Context
    url: str | None = None
    backend: "Backend | None" = None


OnceStarted = Callable[[Running], Coroutine[Any, Any, None]]


def run_until_stopped(
    names: Sequence[str], settings: Settings, once_started: OnceStarted | None = None
) -> None:
    """The whole life of a process that runs these services."""
    log_as_json(settings.log_level)
    # A thread that plans waits this long for the interpreter after every call into the kernel,
    # about ten times a booking. At 1 ms, those waits were more than half of its time.
    sys.setswitchinterval(0.00002)
    gc.set_threshold(20_000)
    try:
        uvloop.run(_run_services(names, settings, once_started or say_ready))
    except InputError:
        raise
    except Exception as error:
        log.critical("stopped by an error", extra={"error": error}, exc_info=True)
        raise SystemExit(1) from None


@contextlib.asynccontextmanager
async def running(
    names: Sequence[str], settings: Settings, bus: Bus | None = None
) -> AsyncIterator[Running]:
    """The services, starting. If one fails, the block is cancelled and its error raised."""
    async with contextlib.AsyncExitStack() as stack:
        store = await stack.enter_async_context(contextlib.aclosing(open_store(settings)))
        context = Context(settings, store, bus or open_bus(settings, store), tuple(names))
        stack.push_async_callback(context.bus.stop)
        jobs: list[Job] = [_connect, keep_watch]
        sites, services = [], Running(context)
        for name in names:
            if name == "request-ingest":
                from konsai_services.request_ingest.service import RequestIngest

                listener = stack.enter_context(listen(settings.host, settings.port))
                ingest = RequestIngest(context)
                services.url, services.backend = address_of(listener), ingest.backend
                sites.append((ingest.app, listener))
                jobs.append(ingest.run)
            else:
                jobs += _jobs_of(name)
        if settings.metrics_port is not None:
            watched = FastAPI(openapi_url=None)
            watched.include_router(probes(context))
            sites.append(
                (watched, stack.enter_context(listen(settings.host, settings.metrics_port)))
            )

        failure: Exception | None = None
        async with asyncio.TaskGroup() as group:
            workers = [group.create_task(job(context)) for job in jobs]
            servers = [group.create_task(serve_http(*site, context.stopping)) for site in sites]
            try:
                yield services
            except Exception as error:
                # Raised outside the group, which would wrap it.
                failure = error
            finally:
                # Calls under way still need the workers.
                context.stopping.set()
                await asyncio.gather(*servers, return_exceptions=True)
                for worker in workers:
                    worker.cancel()
        if failure:
            raise failure


def _jobs_of(worker: str) -> list[Job]:
    """A process imports only the services that it runs."""
    if worker == "matching-engine":
        from konsai_services.matching_engine import service as engine

        return [engine.run, lambda context: context.bus.keep_compacting()]
    if worker == "route-logger":
        from konsai_services.route_logger import service as logger

        return [logger.run]
    from konsai_services.fairness_evaluator import service as evaluator

    return [evaluator.run]


async def _run_services(
    names: Sequence[str], settings: Settings, once_started: OnceStarted
) -> None:
    """Run until SIGINT or SIGTERM, or until `once_started` sets `stopping` or raises.

    `once_started` sets `prepared`, as `say_ready` does.
    """
    async with running(names, settings) as services:
        context = services.context
        signalled = False

        def stop() -> None:
            nonlocal signalled
            signalled = True
            context.stopping.set()

        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, stop)

        async def greet() -> None:
            await context.started.wait()
            # Modules and schemas live for ever; walking them would pause decisions for 100 ms.
            gc.freeze()
            log.info("started", extra={"services": list(names), "url": services.url})
            await once_started(services)
            await context.stopping.wait()

        greeting = asyncio.create_task(greet())
        greeting.add_done_callback(lambda _: context.stopping.set())
        try:
            await context.stopping.wait()
        finally:
            greeting.cancel()
            # Without a signal or an error, the process is its caller's and goes on.
            if signalled or sys.exception():
                _exit_soon(0 if signalled else 1)
        with contextlib.suppress(asyncio.CancelledError):
            await greeting


def _exit_soon(status: int) -> None:
    """A thread that hangs, in the planner or in Faust, must not keep the process from ending."""

    def give_up() -> None:
        log.error("did not stop in %d s; exiting", _STOP_PATIENCE_S)
        os._exit(status)

    timer = threading.Timer(_STOP_PATIENCE_S, give_up)
    timer.daemon = True
    timer.start()


async def say_ready(services: Running) -> None:
    services.context.prepared.set()
    if services.url:
        print(f"Konsai is ready at {services.url}", flush=True)


async def _connect(context: Context) -> None:
    await until_done(context.store.ping, "reaching Redis")
    await until_done(context.bus.start, "reaching the broker")
    await until_done(lambda: _adopt_store(context), "checking the store")
    context.connected.set()


async def _adopt_store(context: Context) -> None:
    if not context.settings.kafka:
        # What is written from now on is on no topic, so a return to Kafka must copy everything.
        await context.store.marks.forget_copy()
        return
    # Kafka's client takes a while to import, and the embedded default does without.
    from konsai_services.recovery.adoption import adopt_store

    await adopt_store(context.store, context.bus, context.settings)
