"""ETag and If-Match, by which a stale edit is refused."""

from typing import Annotated, Any

from fastapi import Header

from konsai.model.errors import InputError, Problem

IfMatch = Annotated[str | None, Header(description="The `version` that this edit replaces")]


def etag(version: str) -> dict[str, str]:
    return {"ETag": f'"{version}"'}


def version_in(if_match: str | None) -> str | None:
    return None if if_match in (None, "*") else str(if_match).removeprefix("W/").strip('"')


def take_version(body: dict[str, Any], if_match: str | None) -> str | None:
    """The version that an edit replaces. A record that was read and is sent back brings its own."""
    given = body.pop("version", None)
    if not isinstance(given, str | None):
        raise InputError(Problem("must be text in quotes", "version"))
    return version_in(if_match) or given
