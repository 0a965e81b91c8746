"""An area's events as they happen."""

import asyncio
import contextlib
import json
import re
from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Header, Response
from fastapi.responses import StreamingResponse
from pydantic_core import to_json

from konsai.messaging.store.errors import StoreError
from konsai.messaging.store.feed import FeedEntry, Position
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.access import ByAnyone, Call
from konsai_services.request_ingest.keys import Key
from konsai_services.runtime import metrics

router = APIRouter(prefix="/v1/areas/{area}", tags=["Feed"])

_POSITION = re.compile(r"([0-9]{1,18})(?:-([0-9]{1,18}))?")
_KEEP_ALIVE_S = 3
_PAGE = 200
_HEADERS = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}


@router.get(
    "/feed", response_class=Response, responses={200: {"content": {"text/event-stream": {}}}}
)
async def follow_feed(
    area: str, call: ByAnyone, last_event_id: Annotated[str | None, Header()] = None
) -> Response:
    """Server-sent `decision`, `plan` and `fare` events, from now or after `Last-Event-ID`."""
    await call.outline(area)
    start = _position(last_event_id) if last_event_id else await call.backend.store.feeds.end(area)
    events = _events(call, area, start)
    return StreamingResponse(events, headers=_HEADERS, media_type="text/event-stream")


async def _events(call: Call, area: str, after: Position) -> AsyncIterator[bytes]:
    """Ends when the key is revoked or the store fails; the client then reconnects and resumes."""
    backend = call.backend
    with (
        backend.listener.following(area) as grew,
        metrics.FEED_FOLLOWERS.track_inprogress(),
        contextlib.suppress(StoreError),
    ):
        yield b": open\n\n"
        while not backend.context.stopping.is_set():
            grew.clear()
            entries, missed, after = await backend.store.feeds.after(area, after, _PAGE)
            if await backend.keys.find(call.key.id) is None:
                return
            if missed:
                yield b"event: reset\ndata: {}\n\n"
            if entries:
                yield b"".join(_event(call.key, at, entry) for at, entry in entries)
            if len(entries) < _PAGE:
                try:
                    await asyncio.wait_for(grew.wait(), _KEEP_ALIVE_S)
                except TimeoutError:
                    yield b": alive\n\n"


def _event(key: Key, position: Position, entry: FeedEntry) -> bytes:
    shown = _shown(key, entry)
    if shown is None:
        return b""
    return b"id: %d-%d\nevent: %b\ndata: %b\n\n" % (*position, entry.kind.encode(), shown)


def _shown(key: Key, entry: FeedEntry) -> bytes | None:
    kind, data, vehicle, audience = entry
    if key.role == "operator" or kind in ("area", "reset"):
        return data
    if key.role == "driver":
        return data if vehicle == key.vehicle and kind != "fare" else None
    own = {request for request, owner in json.loads(audience).items() if owner == key.owner}
    if not own:
        return None
    if kind != "plan":
        return data
    plan: dict[str, Any] = json.loads(data)
    visits = [visit for visit in plan["visits"] if visit.get("request") in own]
    return to_json(plan | {"visits": visits, "distance_m": 0, "rider_distance_m": 0})


def _position(text: str) -> Position:
    match = _POSITION.fullmatch(text.strip())
    if not match:
        raise InputError(Problem("is not the id of an event of this feed", "Last-Event-ID"))
    return int(match[1]), int(match[2] or 0)
