"""RequestEntry, cancelling and finding times."""

from typing import Any

from konsai.messaging.commands import Book, Cancel, FindTimes, Reply
from konsai.messaging.store import keys
from konsai.messaging.store.stored import RequestEntry
from konsai.model.errors import NothingToCancelError
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Decision
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction


async def book(step: Transaction, command: Book) -> Reply:
    request_id = command.request.id
    early = _early_field(command.owner, request_id)
    held, cancelled_early = await step.read_rare(
        (keys.BOOKINGS.of(step.area), request_id), (keys.EARLY_CANCELLATIONS.of(step.area), early)
    )
    if held:
        return await _book_again(step, command, RequestEntry.model_validate_json(held))

    request = await _resolved(step, command.request)
    opened = await step.open(step.state.date_at(int(request.first_time.timestamp())))
    request = _suited_to(step, opened, request)
    decision = await step.days.plan(lambda: opened.day.book(request, step.now))
    step.decided = decision.status
    if cancelled_early is not None:
        step.write(keys.EARLY_CANCELLATIONS.of(step.area), early, None)
        if decision.status == "accepted":
            decision = await step.days.plan(lambda: opened.day.cancel(request_id, step.now))
    booking = RequestEntry(date=opened.date, owner=command.owner, digest=command.digest)
    step.write(keys.BOOKINGS.of(step.area), request_id, booking.model_dump_json().encode())
    if command.owner:
        opened.owners[request_id] = command.owner
        step.write(
            keys.META.of(step.area, opened.date), f"owner:{request_id}", command.owner.encode()
        )
    if decision.status == "accepted":
        step.replanned.add(opened.date)
    return Reply(command=command.id, outcome="done", body=_dated(decision, opened))


def release_claim(step: Transaction, command: Book, reply: Reply) -> None:
    """The request is no longer pending. One that was not taken leaves its id free."""
    step.write(keys.CLAIMS.of(step.area), command.request.id, None)
    step.write(keys.UNSENT.key, command.id, None)
    if reply.refused and reply.outcome != "conflict":
        step.write(keys.NOTES.of(step.area), command.request.id, None)


async def cancel(step: Transaction, command: Cancel) -> Reply:
    held = await step.store.get(keys.BOOKINGS.of(step.area), command.request)
    if held is None:
        early = _early_field(command.owner, command.request)
        step.write(keys.EARLY_CANCELLATIONS.of(step.area), early, b"%d" % step.now)
        return Reply(command=command.id, outcome="remembered")
    booking = RequestEntry.model_validate_json(held)
    if booking.owner != command.owner:
        return Reply.refusing(command, "unknown", f"this owner has no request {command.request!r}")
    opened = await step.open(booking.date)
    try:
        decision = await step.days.plan(lambda: opened.day.cancel(command.request, step.now))
    except NothingToCancelError:
        status = opened.day.decision(command.request).status
        if status == "cancelled" and not command.reply_to:
            return Reply(command=command.id, outcome="repeated")
        why = (
            "no leg is still waiting for its pickup" if status == "accepted" else f"it is {status}"
        )
        detail = f"nothing is left to cancel of {command.request!r}: {why}"
        return Reply.refusing(command, "conflict", detail)
    step.replanned.add(opened.date)
    return Reply(command=command.id, outcome="done", body=_dated(decision, opened))


async def find_times(step: Transaction, command: FindTimes) -> Reply:
    request = await _resolved(step, command.request)
    opened = await step.peek(step.state.date_at(int(request.first_time.timestamp())))
    request = _suited_to(step, opened, request)
    found = await step.days.plan(lambda: opened.day.availability(request, step.now))
    return Reply(command=command.id, outcome="done", body={"quote": None} | found.to_json())


async def _book_again(step: Transaction, command: Book, booking: RequestEntry) -> Reply:
    request_id = command.request.id
    if not booking.is_repeated_by(command.owner, command.digest):
        return Reply.refusing(command, "conflict", f"another request has the id {request_id!r}")
    opened = await step.open(booking.date)
    body = _dated(opened.day.decision(request_id), opened)
    return Reply(command=command.id, outcome="repeated", body=body)


async def _resolved(step: Transaction, request: Request) -> Request:
    """Checked again, since an edit may have come between request-ingest and here."""
    network = await step.days.network(step.area, step.state.definition)
    return resolve_request(network.area, request.model_copy(update={"contact": None, "note": None}))


def _suited_to(step: Transaction, opened: OpenDay, request: Request) -> Request:
    """A past date keeps its own stops."""
    if opened.definition == step.state.definition:
        return request
    return resolve_request(opened.network.area, request)


def _early_field(owner: str | None, request: str) -> str:
    return f"{owner or ''}\n{request}"


def _dated(decision: Decision, opened: OpenDay) -> dict[str, Any]:
    return decision.to_json() | {"date": opened.date.isoformat()}
