"""Putting a request to the days that could take it, and recording where it now is."""

import datetime as dt
from typing import Any, cast

from konsai.messaging.store import keys
from konsai.messaging.store.stored import RequestEntry
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Decision
from konsai.planning import across_dates, commands
from konsai.planning.deciding.answers import public_part
from konsai_services.matching_engine.open_days import OpenDay
from konsai_services.matching_engine.transaction import Transaction


async def resolved(transaction: Transaction, request: Request) -> Request:
    """Checked again, since an edit may have come between request-ingest and here."""
    network = await transaction.days.network(transaction.area, transaction.state.definition)
    return resolve_request(network.area, public_part(request))


async def dates_for(transaction: Transaction, request: Request) -> list[dt.date]:
    network = await transaction.days.network(transaction.area, transaction.state.definition)
    dates = across_dates.dates_for(network.area, request, transaction.now)
    entry = transaction.state.dates.get(dates[0])
    if entry and entry.definition != transaction.state.definition:
        # A past date keeps its own stops.
        resolve_request((await transaction.peek(dates[0])).network.area, request)
    return dates


async def take(transaction: Transaction, steps: across_dates.Steps) -> tuple[OpenDay, Decision]:
    """A date that was only tried, and did not exist, is left as it was."""
    try:
        date, command = next(steps)
        while True:
            opened = await transaction.peek(date)
            outcome = await transaction.carry_out(opened, command)
            only_tried = isinstance(command, commands.Book) and command.tentative
            if outcome.worth_a_search or not only_tried:
                transaction.opened[date] = opened
            date, command = steps.send(outcome)
    except StopIteration as end:
        date, decision = cast(tuple[dt.date, Decision], end.value)
        return transaction.opened[date], decision


def record(
    transaction: Transaction, opened: OpenDay, request: Request, entry: RequestEntry
) -> None:
    area, date = transaction.area, opened.date
    transaction.write(keys.BOOKINGS.of(area), request.id, entry.model_dump_json().encode())
    if entry.owner:
        opened.owners[request.id] = entry.owner
        transaction.write(keys.META.of(area, date), f"owner:{request.id}", entry.owner.encode())
    if request.rider is not None:
        transaction.write(keys.RIDES.of(area, date), f"{request.rider}\n{request.id}", b"1")


def dated(decision: Decision, opened: OpenDay) -> dict[str, Any]:
    return decision.to_json() | {"date": opened.date.isoformat()}
