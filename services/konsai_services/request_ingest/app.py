"""The FastAPI application."""

from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from konsai_services.request_ingest.access_log import AccessLog
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.booking_shortcut import BookingShortcut
from konsai_services.request_ingest.console import mount_console
from konsai_services.request_ingest.openapi import complete_openapi
from konsai_services.request_ingest.problems import answer_errors_as_problems
from konsai_services.request_ingest.routes import (
    areas,
    bookings,
    days,
    dead_letters,
    feed,
    keys,
    reports,
    requests,
)
from konsai_services.runtime.web import probes


def build_app(backend: Backend) -> FastAPI:
    app = FastAPIOffline(
        title="Konsai",
        summary="Book passengers and parcels on shared vans.",
        version=version("konsai"),
        redoc_url=None,
        static_url="/docs/static",
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.backend = backend
    for resource in (bookings, requests, reports, days, feed, areas, keys, dead_letters):
        app.include_router(resource.router)
    app.include_router(probes(backend.context))
    answer_errors_as_problems(app)
    complete_openapi(app)
    app.add_middleware(BookingShortcut)
    app.add_middleware(AccessLog)
    mount_console(app)
    return app
