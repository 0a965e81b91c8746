"""Bringing a standing booking's requests into line with its pattern.

One process at a time does it, and any other can carry on after a crash. A date is booked once
because its request's id can be claimed only once. The ledger tells the pattern's own cancellations
and requests from those that someone has cancelled or changed by hand, which are left alone.
"""

import contextlib
import datetime as dt
from collections.abc import AsyncIterator, Awaitable, Mapping
from typing import Any, Literal, NamedTuple

from konsai.messaging.digest import request_digest
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Write
from konsai.messaging.store.repository import Store
from konsai.model.errors import InputError
from konsai.model.request import Leg, Request
from konsai.model.result import Decision
from konsai.model.standing import date_id
from konsai.planning.storage.records import REQUEST, decision_of, request_of
from konsai_services.request_ingest import booking_service, office_commits
from konsai_services.request_ingest.area_time import now_in
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.booking_service import Answered
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.standing.agenda import Agenda
from konsai_services.request_ingest.standing.patterns import Patterns, Saved
from konsai_services.request_ingest.standing.records import DROPPED, ID_TAKEN, Done, Ledger, Setback
from konsai_services.runtime.outlines import Outline

# What `Done.made` holds for a request that the pattern did not make.
_BY_HAND = "by hand"
_NOT_BEGUN = ("planned", "cancelled", "unserved")


class UnansweredError(TimeoutError):
    """The engine has not answered yet. The step stands, and the next settling finds its outcome."""


class _Held(NamedTuple):
    request: Request
    decision: Decision
    owner: str | None


async def settle(backend: Backend, area: str, name: str) -> None:
    async with settling(backend, area, name) as work:
        await work.settle_all()


async def unbooked_dates(store: Store, agenda: Agenda) -> list[dt.date]:
    """Those that should have a decided request by now, and have none."""
    ids = [date_id(agenda.name, date) for date in agenda.to_book]
    held = await store.get_many(keys.BOOKINGS.of(agenda.area.id), ids)
    return [date for date, entry in zip(agenda.to_book, held, strict=True) if entry is None]


@contextlib.asynccontextmanager
async def settling(backend: Backend, area: str, name: str) -> AsyncIterator["Settling"]:
    store = backend.store
    async with store.lock(f"booking the dates of {name!r} in {area!r}"):
        await store.require_whole()
        outline = await backend.outline(area)
        saved = await Patterns(backend.context, outline.area).find(name)
        ledger = await store.get(keys.STANDING_DATES.of(area), name)
        work = Settling(backend, outline, name, saved, ledger)
        try:
            yield work
        finally:
            await work.save()


class Settling:
    def __init__(
        self, backend: Backend, outline: Outline, name: str, saved: Saved | None, raw: bytes | None
    ) -> None:
        self._backend, self._outline, self._store = backend, outline, backend.store
        self._area, self._name, self._raw = outline.area.id, name, raw
        self._standing = saved.standing if saved else None
        now, pattern = now_in(backend.context, outline), saved.pattern if saved else None
        self._agenda = Agenda(name, outline.area, now, pattern, Ledger.decode(raw))
        self._dates = self._agenda.ledger.dates

    async def settle_all(self) -> None:
        agenda = self._agenda
        unbooked = await unbooked_dates(self._store, agenda)
        dates = agenda.open_dates(unbooked)
        # One write ahead does for all of these.
        for date in unbooked:
            self._dates.setdefault(date, Done(asked=agenda.goal_on(date)))
        await self.save()
        for date in dates:
            if agenda.is_forgotten(date):
                del self._dates[date]
            else:
                await self._settle(date, may_book=date in agenda.to_book)

    async def move(self, date: dt.date, legs: list[Leg] | None) -> dict[str, Any]:
        """Gives one date other legs, or else the pattern's. If refused, it stays as it was."""
        agenda = self._agenda
        if agenda.goal_on(date) == DROPPED:
            raise ProblemError(409, f"the standing booking has no ride on {date}")
        usual = await self._request_on(date)
        if await self._held(date) is None and not agenda.is_to_come(usual):
            raise ProblemError(409, f"the time of the ride on {date} has passed")
        # The usual ride is booked first, so that it is not lost if the other is refused.
        await self._settle(date, may_book=True)
        held = await self._held(date)
        if held and held.owner:
            raise ProblemError(409, f"an app has another request with the id {usual.id!r}")
        request = usual.model_copy(update={"legs": legs or usual.legs})
        decision = await _decided(
            booking_service.change(self._backend, self._outline, request, reinstate=True)
        )
        await self._note_booked(date, by_hand=legs is not None)
        return decision

    async def save(self) -> None:
        key, raw = keys.STANDING_DATES.of(self._area), self._agenda.ledger.encode()
        if raw == self._raw:
            return
        writes, guards = [Write(key, self._name, raw)], [Write(key, self._name, self._raw)]
        if not await office_commits.commit(self._backend.context, self._area, writes, guards):
            raise UnansweredError("another process has taken over")
        self._raw = raw

    async def _settle(self, date: dt.date, *, may_book: bool) -> None:
        goal, held = self._agenda.goal_on(date), await self._held(date)
        # Without an entry, a request that is there was booked by someone else.
        done = self._dates.setdefault(date, Done(made=_BY_HAND if held else None))
        if held is None and may_book:
            await self._book(date, done)
        elif held is None:
            del self._dates[date]
        elif held.owner is not None:
            taken = None if goal == DROPPED else Setback(kind="rejected", reason=ID_TAKEN)
            self._dates[date] = Done(goal=goal, made=_BY_HAND, setback=taken)
        elif self._has_begun(held):
            self._dates[date] = Done(goal=goal, made=done.made, dropped=done.dropped)
        elif done.asked == goal:
            await self._note_booked(date)
        elif goal == DROPPED:
            await self._drop(held, done)
        else:
            await self._bring_into_line(date, held, done)

    async def _book(self, date: dt.date, done: Done) -> None:
        request, done.asked = await self._request_on(date), self._agenda.goal_on(date)
        await self.save()
        try:
            await _decided(booking_service.book(self._backend, self._outline, request))
        except (InputError, ProblemError) as error:
            done.goal, done.setback = self._agenda.goal_on(date), _setback("rejected", error)
            return
        await self._note_booked(date)

    async def _drop(self, held: _Held, done: Done) -> None:
        if held.decision.status == "accepted":
            if _is_edited(held, done):
                done.made = _BY_HAND
            done.goal, done.asked, done.dropped = None, None, True
            await self.save()
            try:
                await _decided(
                    booking_service.cancel(self._backend, self._outline, held.request.id)
                )
            except ProblemError as error:
                # With 409, nothing was left to cancel.
                if error.status != 409:
                    raise
        done.goal, done.asked, done.setback, done.lacks_rider = DROPPED, None, None, False

    async def _bring_into_line(self, date: dt.date, held: _Held, done: Done) -> None:
        goal, status = self._agenda.goal_on(date), held.decision.status
        request = await self._request_on(date)
        is_edited = _is_edited(held, done)
        if done.goal == goal and not (done.lacks_rider and request.rider):
            return
        if is_edited and status == "cancelled":
            request = held.request.model_copy(
                update={"placed_at": None, **request.model_dump(include={"contact", "note"})}
            )
        left_alone = (
            not done.dropped if status == "cancelled" else is_edited and status == "accepted"
        )
        if left_alone or not self._agenda.is_to_come(request):
            done.goal, done.lacks_rider = goal, False
            return
        if self._outline.area.is_closed(date) and not is_edited:
            # Whatever it has stays, and it is looked at again in case the date is opened.
            done.goal = None
            return
        made = done.made
        done.goal, done.asked, done.made = None, None, made if is_edited else None
        await self.save()
        try:
            await _decided(
                booking_service.change(
                    self._backend, self._outline, request, reinstate=done.dropped
                )
            )
        except (InputError, ProblemError) as error:
            done.setback = _setback("unchanged" if status == "accepted" else "rejected", error)
            done.goal, done.made, done.lacks_rider = goal, made, False
            return
        await self._note_booked(date, by_hand=is_edited and status == "cancelled")

    async def _note_booked(self, date: dt.date, *, by_hand: bool = False) -> None:
        held = await self._held(date)
        assert self._standing
        if held is None:
            raise UnansweredError("the request has gone from the store")
        request, decision, _ = held
        is_rejected = decision.status == "rejected"
        self._dates[date] = Done(
            goal=self._agenda.goal_on(date),
            made=_BY_HAND if by_hand else request_digest(request),
            lacks_rider=request.rider is None and self._standing.request.rider is not None,
            setback=_refusal("rejected", decision.to_json()) if is_rejected else None,
        )

    async def _request_on(self, date: dt.date) -> Request:
        """After a restore that lacks the riders, the rides go on with the needs last known."""
        assert self._standing
        assert self._agenda.pattern
        area = self._outline.area
        request = self._standing.request_on(area, date)
        if request.rider is None or await self._store.get(keys.RIDERS.of(area.id), request.rider):
            return request
        return self._agenda.pattern.needs.fill(request, area).model_copy(update={"rider": None})

    async def _held(self, date: dt.date) -> _Held | None:
        request = date_id(self._name, date)
        entry, decided = await self._backend.claims.holder(self._area, request)
        if entry is None:
            return None
        raw = await self._store.get(keys.DAY.of(self._area, entry.date), REQUEST + request)
        if not decided or raw is None:
            raise UnansweredError(f"{request!r} is not decided yet")
        return _Held(request_of(raw), decision_of(raw), entry.owner)

    def _has_begun(self, held: _Held) -> bool:
        legs = held.decision.legs
        is_waiting = not legs or legs[0].state in _NOT_BEGUN
        return not (is_waiting and self._agenda.is_to_come(held.request))


def _is_edited(held: _Held, done: Done) -> bool:
    """Whether someone has changed the request, or cancelled a part of it."""
    states = [leg.state for leg in held.decision.legs or ()]
    in_part = held.decision.status == "accepted" and "cancelled" in states
    return in_part or done.made not in (None, request_digest(held.request))


async def _decided(call: Awaitable[Answered]) -> dict[str, Any]:
    decision = (await call).decision
    if decision is None:
        raise UnansweredError("the matching engine does not answer")
    return decision


def _setback(kind: Literal["rejected", "unchanged"], error: InputError | ProblemError) -> Setback:
    """Raises an error that says nothing of the request, so that it is tried again."""
    if isinstance(error, InputError):
        return Setback(kind=kind, reason="invalid", message=str(error)[:500])
    if error.status == 422:
        return Setback(kind=kind, reason="invalid", message=error.detail[:500])
    if error.status == 409 and "reason" in error.members:
        return _refusal(kind, error.members)
    raise error


def _refusal(kind: Literal["rejected", "unchanged"], why: Mapping[str, Any]) -> Setback:
    return Setback(
        kind=kind, reason=why["reason"], cause=why.get("cause"), message=why.get("message")
    )
