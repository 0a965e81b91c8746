"""The FastAPI application."""

from importlib import import_module
from importlib.metadata import version
from pkgutil import iter_modules

from fastapi import APIRouter, FastAPI
from fastapi_offline import FastAPIOffline

from konsai_services.request_ingest import routes
from konsai_services.request_ingest.access_log import AccessLog
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.booking_shortcut import BookingShortcut
from konsai_services.request_ingest.console import mount_console
from konsai_services.request_ingest.cross_origin import allow_origins
from konsai_services.request_ingest.openapi import complete_openapi
from konsai_services.request_ingest.problems import answer_errors_as_problems
from konsai_services.runtime.web import probes

_BUSIEST = ("bookings", "requests", "reports", "days", "feed")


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
    for router in _routers():
        app.include_router(router)
    app.include_router(probes(backend.context))
    answer_errors_as_problems(app)
    complete_openapi(app)
    app.add_middleware(BookingShortcut)
    app.add_middleware(AccessLog)
    mount_console(app)
    allow_origins(app, backend.settings.cors_origins)
    return app


def _routers() -> list[APIRouter]:
    """The router of each module in `routes`. The busiest come first, as they are tried in order."""
    names = [*_BUSIEST, *(module.name for module in iter_modules(routes.__path__))]
    modules = [import_module(f"{routes.__name__}.{name}") for name in dict.fromkeys(names)]
    return [module.router for module in modules if hasattr(module, "router")]
