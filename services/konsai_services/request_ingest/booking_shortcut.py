"""Takes bookings straight to their route: FastAPI's layers cost a quarter of the call's time."""

from fastapi import Request
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from konsai_services.request_ingest.problems import EXPECTED_ERRORS, problem_for
from konsai_services.request_ingest.routes import bookings

_ROUTE = Route(f"{bookings.router.prefix}/requests", bookings.book)


class BookingShortcut:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        match = scope.get("method") == "POST" and _ROUTE.path_regex.match(scope["path"])
        if not match:
            await self._app(scope, receive, send)
            return
        scope["route"], scope["path_params"] = _ROUTE, match.groupdict()
        try:
            response = await bookings.book(Request(scope, receive))
        except EXPECTED_ERRORS as error:
            response = problem_for(error).response()
        await response(scope, receive, send)
