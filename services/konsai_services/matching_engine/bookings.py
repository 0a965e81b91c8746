"""Booking, cancelling and finding times."""

from typing import Any

from konsai.messaging.commands import Book, Cancel, FindTimes, Reply
from konsai.messaging.store import keys
from konsai.messaging.store.stored import RequestEntry
from konsai.model.errors import NothingToCancelError
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Decision
from konsai.planning import commands
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction


async def book(transaction: Transaction, command: Book) -> Reply:
    request_id = command.request.id
    early = _early_field(command.owner, request_id)
    held, cancelled_early = await transaction.read_or_assume_absent(
        (keys.BOOKINGS.of(transaction.area), request_id),
        (keys.EARLY_CANCELLATIONS.of(transaction.area), early),
    )
    if held:
        return await _book_again(transaction, command, RequestEntry.model_validate_json(held))

    request = command.request
    if command.checked_against != transaction.state.definition:
        request = await _resolved(transaction, request)
    opened = await transaction.open(transaction.state.date_at(int(request.first_time.timestamp())))
    request = _suited_to(transaction, opened, request)
    decision = await transaction.carry_out(opened, commands.Book(request, bool(cancelled_early)))
    assert decision
    transaction.decided = "rejected" if decision.status == "rejected" else "accepted"
    if cancelled_early is not None:
        transaction.write(keys.EARLY_CANCELLATIONS.of(transaction.area), early, None)
    booking = RequestEntry(date=opened.date, owner=command.owner, digest=command.digest)
    transaction.write(
        keys.BOOKINGS.of(transaction.area), request_id, booking.model_dump_json().encode()
    )
    if command.owner:
        opened.owners[request_id] = command.owner
        transaction.write(
            keys.META.of(transaction.area, opened.date),
            f"owner:{request_id}",
            command.owner.encode(),
        )
    return Reply(command=command.id, outcome="done", body=_dated(decision, opened))


def release_claim(transaction: Transaction, command: Book, reply: Reply) -> None:
    """The request is no longer pending. One that was not taken leaves its id free."""
    transaction.write(keys.CLAIMS.of(transaction.area), command.request.id, None)
    transaction.write(keys.UNSENT.key, command.id, None)
    if reply.refused and reply.outcome != "conflict":
        transaction.write(keys.NOTES.of(transaction.area), command.request.id, None)


async def cancel(transaction: Transaction, command: Cancel) -> Reply:
    held = await transaction.store.get(keys.BOOKINGS.of(transaction.area), command.request)
    if held is None:
        early = _early_field(command.owner, command.request)
        transaction.write(
            keys.EARLY_CANCELLATIONS.of(transaction.area), early, b"%d" % transaction.now
        )
        return Reply(command=command.id, outcome="remembered")
    booking = RequestEntry.model_validate_json(held)
    if booking.owner != command.owner:
        return Reply.refusing(command, "unknown", f"this owner has no request {command.request!r}")
    opened = await transaction.open(booking.date)
    try:
        decision = await transaction.carry_out(opened, commands.Cancel(command.request))
    except NothingToCancelError:
        status = opened.day.decision(command.request).status
        if status == "cancelled" and not command.reply_to:
            return Reply(command=command.id, outcome="repeated")
        why = (
            "no leg is still waiting for its pickup" if status == "accepted" else f"it is {status}"
        )
        detail = f"nothing is left to cancel of {command.request!r}: {why}"
        return Reply.refusing(command, "conflict", detail)
    assert decision
    return Reply(command=command.id, outcome="done", body=_dated(decision, opened))


async def find_times(transaction: Transaction, command: FindTimes) -> Reply:
    request = await _resolved(transaction, command.request)
    opened = await transaction.peek(transaction.state.date_at(int(request.first_time.timestamp())))
    request = _suited_to(transaction, opened, request)
    found = await transaction.days.plan(lambda: opened.day.availability(request, transaction.now))
    return Reply(command=command.id, outcome="done", body={"quote": None} | found.to_json())


async def _book_again(transaction: Transaction, command: Book, booking: RequestEntry) -> Reply:
    request_id = command.request.id
    if not booking.is_repeated_by(command.owner, command.digest):
        return Reply.refusing(command, "conflict", f"another request has the id {request_id!r}")
    opened = await transaction.open(booking.date)
    body = _dated(opened.day.decision(request_id), opened)
    return Reply(command=command.id, outcome="repeated", body=body)


async def _resolved(transaction: Transaction, request: Request) -> Request:
    """Checked again, since an edit may have come between request-ingest and here."""
    network = await transaction.days.network(transaction.area, transaction.state.definition)
    return resolve_request(network.area, request.model_copy(update={"contact": None, "note": None}))


def _suited_to(transaction: Transaction, opened: OpenDay, request: Request) -> Request:
    """A past date keeps its own stops."""
    if opened.definition == transaction.state.definition:
        return request
    return resolve_request(opened.network.area, request)


def _early_field(owner: str | None, request: str) -> str:
    return f"{owner or ''}\n{request}"


def _dated(decision: Decision, opened: OpenDay) -> dict[str, Any]:
    return decision.to_json() | {"date": opened.date.isoformat()}
