"""Booking, cancelling and finding times."""

from functools import partial

from konsai.messaging.commands import Book, Cancel, FindTimes, Reply
from konsai.messaging.store import keys
from konsai.messaging.store.stored import RequestEntry
from konsai.model.errors import NothingToCancelError
from konsai.planning import across_dates, commands
from konsai_services.matching_engine import dating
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
        request = await dating.resolved(transaction, request)
    steps = across_dates.booking(
        await dating.dates_for(transaction, request),
        commands.Book(request, bool(cancelled_early), command.by_app),
    )
    opened, decision = await dating.take(transaction, steps)
    transaction.decided = "rejected" if decision.status == "rejected" else "accepted"
    if cancelled_early is not None:
        transaction.write(keys.EARLY_CANCELLATIONS.of(transaction.area), early, None)
    entry = RequestEntry(date=opened.date, owner=command.owner, digest=command.digest)
    dating.record(transaction, opened, request, entry)
    return Reply(command=command.id, outcome="done", body=dating.dated(decision, opened))


def release_claim(transaction: Transaction, command: Book, reply: Reply) -> None:
    """The request is no longer pending. One that was not taken leaves its id free."""
    transaction.write(keys.CLAIMS.of(transaction.area), command.request.id, None)
    transaction.write(keys.UNSENT.key, command.id, None)
    if reply.refused and reply.outcome != "conflict":
        transaction.write(keys.NOTES.of(transaction.area), command.request.id, None)


async def cancel(transaction: Transaction, command: Cancel) -> Reply:
    held = await transaction.store.get(keys.BOOKINGS.of(transaction.area), command.request)
    if held is None and command.from_leg:
        return Reply.refusing(command, "unknown", f"there is no request {command.request!r} yet")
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
        decision = (
            await transaction.carry_out(opened, commands.Cancel(command.request, command.from_leg))
        ).decision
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
    return Reply(command=command.id, outcome="done", body=dating.dated(decision, opened))


async def find_times(transaction: Transaction, command: FindTimes) -> Reply:
    request = await dating.resolved(transaction, command.request)
    for date in await dating.dates_for(transaction, request):
        day = (await transaction.peek(date)).day
        asking = partial(day.availability, by_app=command.by_app, replacing=command.replacing)
        found = await transaction.days.plan(partial(asking, request, transaction.now))
        if found.times:
            break
    return Reply(command=command.id, outcome="done", body={"quote": None} | found.to_json())


async def _book_again(transaction: Transaction, command: Book, booking: RequestEntry) -> Reply:
    request_id = command.request.id
    if not booking.is_repeated_by(command.owner, command.digest):
        return Reply.refusing(command, "conflict", f"another request has the id {request_id!r}")
    opened = await transaction.open(booking.date)
    body = dating.dated(opened.day.decision(request_id), opened)
    return Reply(command=command.id, outcome="repeated", body=body)


def _early_field(owner: str | None, request: str) -> str:
    return f"{owner or ''}\n{request}"
