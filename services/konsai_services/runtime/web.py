"""Serving HTTP, and the three routes by which any service is watched."""

import asyncio
import contextlib
import socket
from collections.abc import Iterator
from typing import Any

import uvicorn
from fastapi import APIRouter, FastAPI, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from konsai.messaging import topics
from konsai.model.errors import InputError, Problem
from konsai_services.runtime.backlog import Backlog
from konsai_services.runtime.context import Context
from konsai_services.runtime.health import check_readiness, reasons_to_restart

_GRACE_S = 3
_ACCEPTS_A_TURN = 16


def listen(host: str, port: int) -> socket.socket:
    """Bind before anything else starts, so that a taken port is a plain error."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(Problem(f"cannot listen on {host}:{port}: {reason}")) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def probes(context: Context) -> APIRouter:
    router, backlog = APIRouter(tags=["Health"]), Backlog(context)

    @router.get("/healthz", summary="Whether the process is alive; 503 if only a restart helps")
    async def health() -> Response:
        if reasons := reasons_to_restart(context):
            return _unavailable(f"needs a restart: {'; '.join(reasons)}")
        return JSONResponse({"status": "ok"})

    @router.get("/readyz", summary="Whether it can do its work, and its lag; 503 and why if not")
    async def readiness() -> Response:
        (parts, reasons), lags = await asyncio.gather(check_readiness(context), backlog.measure())
        waiting: dict[str, Any] = {
            "lag": {
                topic: {"messages": lag.messages, "oldest_s": round(lag.oldest_s, 3)}
                for topic, lag in lags.items()
            }
        }
        if topics.COMMANDS in lags:
            waiting["oldest_command_s"] = round(lags[topics.COMMANDS].oldest_s, 3)
        if parts:
            return _unavailable(f"not ready: {', '.join(parts)}", reasons=reasons, **waiting)
        return JSONResponse({"status": "ready", **waiting})

    @router.get("/metrics", summary="Prometheus metrics")
    async def prometheus() -> Response:
        await backlog.measure()
        return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)

    return router


def _unavailable(detail: str, **members: Any) -> Response:
    problem = {"type": "about:blank", "title": "Service Unavailable", "status": 503}
    return JSONResponse(
        problem | {"detail": detail, **members}, 503, media_type="application/problem+json"
    )


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, stopping: asyncio.Event) -> None:
        super().__init__(config)
        self._stopping = stopping

    async def main_loop(self) -> None:
        """Sleeps until the stop, but for keeping the Date header fresh."""
        while not self._stopping.is_set():
            await self.on_tick(0)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(1):
                    await self._stopping.wait()

    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The process decides when to stop, since other services may share it."""
        yield


async def serve_http(app: FastAPI, listener: socket.socket, stopping: asyncio.Event) -> None:
    """Answer until `stopping`, then finish the calls that are under way."""
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=_GRACE_S,
    )
    # The event loop accepts one connection from each socket in a turn, and under load turns are
    # long. With a single socket, new callers would wait for seconds even to be refused.
    with contextlib.ExitStack() as stack:
        copies = [stack.enter_context(listener.dup()) for _ in range(_ACCEPTS_A_TURN - 1)]
        await _Server(config, stopping).serve([listener, *copies])
