"""Progress: one pure function of the facts, the plans as they were issued, and the time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.events import Event, Events
from konsai.planning.reports.evidence import weigh
from konsai.planning.reports.legs import Logs
from konsai.planning.reports.naming import Statement, statements_of
from konsai.planning.reports.track import Track
from konsai.planning.state.booking import Booking
from konsai.planning.state.history import History
from konsai.planning.state.progress import LegStatus, VehicleProgress
from konsai.problem.network import Network


class Progress(NamedTuple):
    vehicles: dict[str, VehicleProgress]
    legs: dict[str, tuple[LegStatus, ...]]
    """By request."""


def progress_of(
    network: Network, histories: Sequence[History], bookings: Mapping[str, Booking], now: int
) -> Progress:
    """Changes nothing, and reads no earlier progress.

    `bookings` must hold all that the histories name, and `histories` all that name the bookings.
    """
    assumptions, events = _known(network, histories, bookings)
    while True:
        vehicles = {
            history.vehicle: Track(network, history, assumptions, now).replay(
                events.get(history.vehicle, ())
            )
            for history in histories
        }
        logs = Logs(vehicles, assumptions)
        legs = {name: logs.legs_of(booking) for name, booking in bookings.items()}
        # Each round settles at least one clash for good, so the rounds come to an end.
        if not logs.settle_first_clash():
            return Progress(vehicles, legs)


def _known(
    network: Network, histories: Sequence[History], bookings: Mapping[str, Booking]
) -> tuple[Assumptions, dict[str, list[Event]]]:
    statements = statements_of(network, histories, bookings)
    if not statements:
        return Assumptions(bookings, {}), {}
    by_request: defaultdict[str, list[Statement]] = defaultdict(list)
    by_vehicle: defaultdict[str, list[Statement]] = defaultdict(list)
    for statement in statements:
        by_vehicle[statement.vehicle].append(statement)
        if statement.visit and statement.visit.request is not None:
            by_request[statement.visit.request].append(statement)
    breakdowns = [statement for statement in statements if statement.type == "broke_down"]
    named = {history.vehicle: history for history in histories}
    evidence = {
        name: weigh(network, bookings[name], own, breakdowns, named)
        for name, own in by_request.items()
    }
    known = Assumptions(bookings, evidence)
    events = {
        vehicle: Events(history, known).in_order(by_vehicle[vehicle])
        for vehicle, history in named.items()
    }
    return known, events
