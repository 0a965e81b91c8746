"""Booking, changing and cancelling, for the routes and for whatever else books in this service.

Each raises ProblemError or InputError if it is refused. The caller has checked who may do it.
"""

import contextlib
from typing import Any, Literal, NamedTuple

from konsai.messaging.bus.interface import BusUnavailableError
from konsai.messaging.commands import Cancel, Change, Reply
from konsai.messaging.store import keys
from konsai.messaging.store.claims import NO_LIMIT
from konsai.messaging.store.errors import StoreError
from konsai.model.request import Request
from konsai.planning.storage import records
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.claims import notes_of
from konsai_services.request_ingest.problems import ProblemError, raise_if_refused
from konsai_services.request_ingest.riders.filling import filled
from konsai_services.runtime.outlines import Outline


class Answered(NamedTuple):
    """`decision` is JSON, with its `date`. A pending call is safely taken, and has none yet."""

    outcome: Literal["done", "repeated", "pending"]
    decision: dict[str, Any] | None = None


_PENDING = Answered("pending")


async def book(
    backend: Backend,
    outline: Outline,
    request: Request,
    owner: str | None = None,
    *,
    by_app: bool = False,
    room: int = NO_LIMIT,
) -> Answered:
    """`room` is how many undecided bookings the area may have."""
    area, reply = outline.area.id, None
    command = await backend.claims.command_for(outline, request, owner, by_app=by_app)
    with backend.listener.awaiting(command, backend.settings.decision_wait_s) as coming_reply:
        standing = await backend.claims.claim(outline, command, request, room)
        if standing == "no room":
            raise backend.admission.refusal(area, "booking")
        if standing == "clash":
            raise ProblemError(409, f"another request has the id {request.id!r}")
        if standing == "pending":
            # The claim holds the command, which is sent again once the broker is back.
            with contextlib.suppress(BusUnavailableError):
                await backend.sender.send(command.message())
                reply = await coming_reply
    if reply:
        return _answered(reply)
    with contextlib.suppress(StoreError):
        if decision := await stored_decision(backend, area, request.id):
            return Answered("done" if standing == "pending" else "repeated", decision)
    return _PENDING


async def change(
    backend: Backend,
    outline: Outline,
    request: Request,
    owner: str | None = None,
    *,
    by_app: bool = False,
    reinstate: bool = False,
    edition: str | None = None,
) -> Answered:
    """A change that cannot be made is a 409 with `reason`, and the old booking stands.

    A rejected request is decided anew, and with `reinstate` so is a wholly cancelled one.
    """
    command = await change_command(backend, outline, request, owner, by_app=by_app, edition=edition)
    command.reinstate = reinstate
    return _answered(await backend.ask(command))


async def change_command(
    backend: Backend,
    outline: Outline,
    request: Request,
    owner: str | None,
    *,
    by_app: bool,
    edition: str | None,
) -> Change:
    """The contact and the note wait in the store, to replace the old ones if it is accepted."""
    stamped, at = backend.claims.stamp(outline, await filled(backend.store, outline.area, request))
    notes = notes_of(request)
    command = Change(
        area=outline.area.id,
        at=at,
        request=stamped,
        owner=owner,
        by_app=by_app,
        edition=edition,
        has_notes=bool(notes),
    )
    if notes:
        await backend.store.uploads.put(command.id, notes)
    return command


async def cancel(
    backend: Backend,
    outline: Outline,
    request_id: str,
    owner: str | None = None,
    *,
    from_leg: int = 0,
    at: int | None = None,
) -> Answered:
    """`owner` is the request's own. `at` moves a manual clock."""
    command = Cancel(
        area=outline.area.id, at=at, request=request_id, owner=owner, from_leg=from_leg
    )
    return _answered(await backend.ask(command))


async def stored_decision(backend: Backend, area: str, request_id: str) -> dict[str, Any] | None:
    entry, decided = await backend.claims.holder(area, request_id)
    if not (entry and decided):
        return None
    record = await backend.store.get(keys.DAY.of(area, entry.date), records.REQUEST + request_id)
    return records.decision_of(record).to_json() | {"date": str(entry.date)} if record else None


def _answered(reply: Reply | None) -> Answered:
    if reply is None or reply.outcome == "remembered":
        return _PENDING
    raise_if_refused(reply)
    return Answered("done" if reply.outcome == "done" else "repeated", reply.body)
