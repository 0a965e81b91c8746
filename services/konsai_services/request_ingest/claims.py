"""Taking a request: its id is claimed in the store, so that it is never lost or booked twice."""

import datetime as dt
import math
from typing import Literal

from konsai.messaging.commands import Book
from konsai.messaging.digest import request_digest
from konsai.messaging.store import keys, reads
from konsai.messaging.store import notes as stored_notes
from konsai.messaging.store.claims import Claim
from konsai.messaging.store.stored import RequestEntry
from konsai.model.errors import InputError, Problem
from konsai.model.request import Request
from konsai.model.resolve import resolve_request, resolve_time
from konsai.model.times import moment_at
from konsai_services.request_ingest.riders.filling import filled
from konsai_services.request_ingest.riders.spelling import searchable
from konsai_services.runtime.context import Context
from konsai_services.runtime.gathering import Gathering
from konsai_services.runtime.outlines import Outline

# "queued" is a repeat of a pending request, in an area that has no room for another command.
Standing = Literal["pending", "queued", "decided", "clash", "no room"]


def notes_of(request: Request) -> bytes:
    """Its contact and note as they are stored, apart from it; empty if it has neither."""
    private = request.model_dump(include={"contact", "note"}, exclude_none=True)
    return stored_notes.encode(private, searchable) if private else b""


class Claims:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._claiming = Gathering(context.store.claims.claim_all)

    def stamp(self, outline: Outline, request: Request) -> tuple[Request, int | None]:
        """The request as the engine may see it, and the time that it gives a manual clock."""
        context, area = self._context, outline.area
        now = moment_at(int(context.wall_clock()), area.zone)
        placed_at: dt.datetime | None = now
        if context.settings.clock == "manual":
            area_time = moment_at(outline.clock, area.zone) if outline.clock else None
            placed_at = request.placed_at or area_time
        public = {"contact": None, "note": None, "placed_at": placed_at or now}
        resolved = resolve_request(area, request.model_copy(update=public))
        if placed_at is None:
            return resolved.model_copy(update={"placed_at": None}), None
        return resolved, self.manual_time(outline, placed_at)

    def manual_time(self, outline: Outline, moment: dt.datetime | None) -> int | None:
        if moment is None or self._context.settings.clock == "wall":
            return None
        return math.ceil(resolve_time(outline.area, moment, "placed_at").timestamp())

    async def command_for(
        self, outline: Outline, request: Request, owner: str | None, *, by_app: bool = False
    ) -> Book:
        """Raises InputError, unless the id is held: an edit since then must not spoil a repeat."""
        area, digest = outline.area.id, request_digest(request)
        try:
            if by_app and request.vehicle is not None:
                raise InputError(Problem("only an operator may choose the vehicle", "vehicle"))
            whole = await filled(self._context.store, outline.area, request)
            stamped, at = self.stamp(outline, whole)
        except InputError:
            booking, decided = await self.holder(area, request.id)
            if not (booking and decided and booking.is_repeated_by(owner, digest)):
                raise
            public = request.model_copy(update={"contact": None, "note": None})
            return Book(area=area, request=public, owner=owner, digest=digest)
        return Book(
            area=area,
            at=at,
            request=stamped,
            owner=owner,
            digest=digest,
            checked_against=outline.definition,
            by_app=by_app,
        )

    async def claim(self, outline: Outline, command: Book, request: Request, room: int) -> Standing:
        """Once this returns "pending", a decision follows even if the command is not published.

        If the area already has `room` undecided requests, nothing is stored.
        """
        notes = notes_of(request)
        date = outline.area.service_date(command.request.first_time)
        entry = RequestEntry(date=date, owner=command.owner, digest=command.digest)
        sent = command.model_dump_json(exclude_none=True).encode()
        claim = Claim(command.area, request.id, entry, notes, command.id, sent)
        outcome = await self._claiming.ask((claim, room))
        if outcome.holder is None:
            return "no room" if outcome.full else "pending"
        same = outcome.holder.is_repeated_by(command.owner, command.digest)
        held = stored_notes.decode(outcome.holders_notes or notes)
        if not same or held != stored_notes.decode(notes):
            return "clash"
        return "decided" if outcome.decided else "queued" if outcome.full else "pending"

    async def holder(self, area: str, request_id: str) -> tuple[RequestEntry | None, bool]:
        """Who holds the id, and whether the request is decided."""
        decided, claimed = await self._context.store.together(
            *(reads.field(kind.of(area), request_id) for kind in (keys.BOOKINGS, keys.CLAIMS))
        )
        held = decided or claimed
        return RequestEntry.model_validate_json(held) if held else None, decided is not None
