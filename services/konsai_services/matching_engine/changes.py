"""Changing a booking."""

from konsai.messaging.commands import Change, Reply
from konsai.messaging.store import keys
from konsai.messaging.store.stored import RequestEntry
from konsai.model.errors import OutdatedChangeError
from konsai.model.result import Decision
from konsai.planning import across_dates
from konsai.planning.commands import ChangeBooking
from konsai_services.matching_engine import dating
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction


async def change(transaction: Transaction, command: Change) -> Reply:
    """The request keeps its first digest, so that a late retry of its booking is still a repeat."""
    area, name = transaction.area, command.request.id
    held = await transaction.store.get(keys.BOOKINGS.of(area), name)
    entry = RequestEntry.model_validate_json(held) if held else None
    if entry is None or (command.by_app and entry.owner != command.owner):
        return Reply.refusing(command, "unknown", f"this owner has no request {name!r}")
    notes = await transaction.store.uploads.get(command.id) if command.has_notes else None
    request = await dating.resolved(transaction, command.request)
    steps = across_dates.changing(
        await dating.dates_for(transaction, request),
        entry.date,
        ChangeBooking(request, command.by_app, command.reinstate, command.edition),
    )
    try:
        opened, decision = await dating.take(transaction, steps)
    except OutdatedChangeError as error:
        return Reply.refusing(command, "outdated", str(error))
    if decision.status == "rejected":
        return _refusal(transaction, command, opened, decision)
    dating.record(transaction, opened, request, entry.model_copy(update={"date": opened.date}))
    # If the new ones have been lost, as in a restore, the old ones are better than none.
    if notes or not command.has_notes:
        transaction.write(keys.NOTES.of(area), name, notes)
    return Reply(command=command.id, outcome="done", body=dating.dated(decision, opened))


def _refusal(
    transaction: Transaction, command: Change, opened: OpenDay, refused: Decision
) -> Reply:
    if not command.is_awaited:
        transaction.announce(opened, opened.day.decision(refused.request).despite(refused))
    members = refused.to_json()
    del members["status"]
    detail = f"{refused.message} The booking stands as it was."
    return Reply.refusing(command, "conflict", detail, **members)
