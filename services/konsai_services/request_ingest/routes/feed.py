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
from redis.exceptions import RedisError

from konsai.messaging import frames
from konsai.messaging.store import layout
from konsai.messaging.store.commit_script import FEED_LENGTH
from konsai.model.errors import InputError, Problem
from konsai_services.request_ingest.access import ByAnyone, Call
from konsai_services.request_ingest.keys import Key
from konsai_services.runtime import metrics

router = APIRouter(prefix="/v1/areas/{area}", tags=["Feed"])

_POSITION = re.compile(r"([0-9]{1,18})(?:-([0-9]{1,18}))?")
_KEEP_ALIVE_S = 3
_PAGE = 200
_HEADERS = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
Position = tuple[int, int]


@router.get(
    "/feed", response_class=Response, responses={200: {"content": {"text/event-stream": {}}}}
)
async def follow_feed(
    area: str, call: ByAnyone, last_event_id: Annotated[str | None, Header()] = None
) -> Response:
    """Server-sent `decision`, `plan` and `fare` events, from now or after `Last-Event-ID`."""
    await call.outline(area)
    newest = await call.desk.redis.xrevrange(layout.of_area("feed", area), count=1)
    end = _position(newest[0][0].decode()) if newest else (0, 0)
    start = _position(last_event_id) if last_event_id else end
    events = _events(call, area, min(start, end))
    return StreamingResponse(events, headers=_HEADERS, media_type="text/event-stream")


async def _events(call: Call, area: str, after: Position) -> AsyncIterator[bytes]:
    """Ends when the key is revoked or the store fails; the client then reconnects and resumes."""
    desk, name = call.desk, layout.of_area("feed", area)
    with (
        desk.notices.following(area) as grew,
        metrics.FEED_FOLLOWERS.track_inprogress(),
        contextlib.suppress(RedisError),
    ):
        yield b": open\n\n"
        while not desk.context.stopping.is_set():
            grew.clear()
            pipeline = desk.redis.pipeline(transaction=True)
            pipeline.xrange(name, "({}-{}".format(*after), count=_PAGE)
            pipeline.xlen(name)
            pipeline.xrange(name, count=1)
            entries, length, oldest = await pipeline.execute()
            if await desk.keys.find(call.key.id) is None:
                return
            if length >= FEED_LENGTH and after < _position(oldest[0][0].decode()):
                yield b"event: reset\ndata: {}\n\n"
            if entries:
                after = _position(entries[-1][0].decode())
                yield b"".join(_event(call.key, at, fields[b"entry"]) for at, fields in entries)
            if len(entries) < _PAGE:
                try:
                    await asyncio.wait_for(grew.wait(), _KEEP_ALIVE_S)
                except TimeoutError:
                    yield b": alive\n\n"


def _event(key: Key, position: bytes, entry: bytes) -> bytes:
    kind, data, vehicle, audience = (part or b"" for part in frames.unpack(entry))
    shown = data if kind == b"area" else _shown(key, kind, data, vehicle.decode(), audience)
    return b"id: %b\nevent: %b\ndata: %b\n\n" % (position, kind, shown) if shown else b""


def _shown(key: Key, kind: bytes, data: bytes, vehicle: str, audience: bytes) -> bytes | None:
    if key.role == "operator":
        return data
    if key.role == "driver":
        return data if vehicle == key.vehicle and kind != b"fare" else None
    own = {request for request, owner in json.loads(audience).items() if owner == key.owner}
    if not own:
        return None
    if kind != b"plan":
        return data
    plan: dict[str, Any] = json.loads(data)
    visits = [visit for visit in plan["visits"] if visit.get("request") in own]
    return to_json(plan | {"visits": visits, "distance_m": 0, "rider_distance_m": 0})


def _position(text: str) -> Position:
    match = _POSITION.fullmatch(text.strip())
    if not match:
        raise InputError(Problem("is not the id of an event of this feed", "Last-Event-ID"))
    return int(match[1]), int(match[2] or 0)
