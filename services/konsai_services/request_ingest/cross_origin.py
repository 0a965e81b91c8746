"""CORS: letting the pages of the origins that the operator lists call the API from a browser."""

from collections.abc import Collection

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware


def allow_origins(app: FastAPI, origins: Collection[str]) -> None:
    """Call it last. It goes around every other layer, so that a page can read even a 500."""
    if origins:
        app.middleware_stack = CORSMiddleware(
            app.build_middleware_stack(),
            allow_origins=origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Content-Disposition", "ETag", "Retry-After", "WWW-Authenticate"],
        )
