"""One log line and two metrics for each HTTP call."""

import logging
import time
from functools import cache

from prometheus_client import Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from konsai_services.runtime import metrics

log = logging.getLogger(__name__)

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


class AccessLog:
    """Records the route's pattern and the key's id: never a path, a body or a secret."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        began = time.perf_counter()

        async def recording(message: Message) -> None:
            await send(message)
            if message["type"] == "http.response.start":
                _record(scope, message["status"], time.perf_counter() - began)

        try:
            await self._app(scope, receive, recording)
        except Exception:
            _record(scope, 500, time.perf_counter() - began)
            raise


def _record(scope: Scope, status: int, seconds: float) -> None:
    route = getattr(scope.get("route"), "path_format", "other")
    method = scope["method"] if scope["method"] in _METHODS else "other"
    count, times = _metrics_of(method, route, status)
    count.inc()
    times.observe(seconds)
    level = logging.INFO if route.startswith("/v1") else logging.DEBUG
    if log.isEnabledFor(level):
        call = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
        call["area"] = scope.get("path_params", {}).get("area")
        call["key"] = scope.get("state", {}).get("key")
        # Unlike `log.log`, this does not search the stack for a caller that no line shows.
        log.handle(log.makeRecord(log.name, level, "", 0, "http", (), None, extra=call))


@cache
def _metrics_of(method: str, route: str, status: int) -> tuple[Counter, Histogram]:
    return (
        metrics.HTTP_REQUESTS.labels(method, route, status),
        metrics.HTTP_SECONDS.labels(method, route),
    )
