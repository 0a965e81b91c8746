"""A short cut for a driver who reports each visit in turn: only the day since the last is replayed.

It gives what `progress_of` would. The tests hold the two equal. It applies only where nothing that
has come since could bear on what went before, or on another vehicle.
"""

from collections.abc import Sequence

from konsai.planning.reports.assumptions import Assumptions
from konsai.planning.reports.events import Events
from konsai.planning.reports.evidence import weigh
from konsai.planning.reports.legs import Logs
from konsai.planning.reports.naming import Statement
from konsai.planning.reports.progress import Progress
from konsai.planning.reports.track import Track
from konsai.planning.state.facts import Fact
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.progress import LogEntry, VehicleProgress
from konsai.planning.state.vehicle_day import VehicleDay
from konsai.problem.visits import VisitRef


def resumed_progress(fleet: Fleet, van: VehicleDay, new: Fact | None) -> Progress | None:
    """The vehicle's progress, and that of the legs that can have changed; None if in doubt.

    Since its progress was last worked out, it has only had dispatches issued, and the fact `new`.
    """
    before, history = van.progress, van.history
    settled = _settled_part(before)
    if not settled or (new and not _comes_after(new, settled[-1])):
        return None
    requests = _requests_since(van, settled)
    if requests is None or not _are_its_own(fleet, van, requests, settled):
        return None
    statements = _statements(van, requests, settled)
    if statements is None:
        return None

    bookings = {name: fleet.bookings[name] for name in requests}
    evidence = {}
    for name, booking in bookings.items():
        if own := [s for s in statements if s.visit and s.visit.request == name]:
            evidence[name] = weigh(fleet.network, booking, own, (), {van.id: history})
    known, made = Assumptions(fleet.bookings, evidence), {entry.visit for entry in settled}
    events = [e for e in Events(history, known).in_order(statements) if e.visit not in made]
    track = Track(fleet.network, history, known, fleet.now)
    track.resume(before._replace(log=settled))
    after = track.replay(events)
    theirs = tuple(entry for entry in after.log if entry.visit.request in requests)
    logs = Logs({van.id: after._replace(log=theirs)}, known)
    legs = {name: logs.legs_of(booking) for name, booking in bookings.items()}
    return None if logs.settle_first_clash() else Progress({van.id: after}, legs)


def _settled_part(progress: VehicleProgress) -> tuple[LogEntry, ...]:
    """The log up to its last reported visit, if the vehicle was then simply at work."""
    log = progress.log
    end = next((i for i in reversed(range(len(log))) if log[i].reported == "served"), None)
    if end is None or log[end].skipped or log[end].dispatch is None:
        return ()
    is_free = not progress.broken_down and progress.held_until <= log[end].time
    only_rides = all(entry.visit.request or entry.left_for for entry in log[end + 1 :])
    return log[: end + 1] if is_free and only_rides else ()


def _comes_after(fact: Fact, entry: LogEntry) -> bool:
    return fact.time > entry.time or (fact.time == entry.time and fact.type == "departed")


def _requests_since(van: VehicleDay, settled: Sequence[LogEntry]) -> set[str] | None:
    """Those that its later dispatches and reports name, if the earlier dispatches are all past."""
    last, dispatches = settled[-1], van.history.dispatches
    assert last.dispatch is not None
    named = {dispatch.visit.request for dispatch in dispatches[last.dispatch + 1 :]}
    named.update(f.request for f in van.history.facts.values() if _comes_after(f, last))
    followed = {entry.dispatch for entry in settled if entry.dispatch is not None}
    if None in named or max(followed) > last.dispatch or dispatches[last.dispatch].called_off:
        return None
    made = {entry.visit for entry in settled if not entry.skipped}
    for index in set(range(last.dispatch)) - followed:
        passed_over = dispatches[index]
        if passed_over.visit in made:
            continue
        if passed_over.stood_at(last.time) or passed_over.visit.request in named:
            return None
    return {name for name in named if name}


def _are_its_own(
    fleet: Fleet, van: VehicleDay, requests: set[str], settled: Sequence[LogEntry]
) -> bool:
    """Whether no other vehicle, cancellation or assumption has had a part in these requests."""
    others = (other.history.requests for other in fleet.vans.values() if other is not van)
    if not all(map(requests.isdisjoint, others)):
        return False
    if any(fleet.bookings[name].commitment.cancellations for name in requests):
        return False
    for entry in settled:
        name, leg, action = entry.visit
        if name in requests and (entry.skipped or entry.reported != "served"):
            return False
        if (
            action == "pickup"
            and name
            and not entry.skipped
            and fleet.bookings[name].legs[leg].ended
        ):
            return False
    return True


def _statements(
    van: VehicleDay, requests: set[str], settled: Sequence[LogEntry]
) -> list[Statement] | None:
    """The reports on these requests, if each is a plain `departed` or `served` in its turn."""
    made, last = {entry.visit for entry in settled}, settled[-1]
    facts = van.history.facts.values()
    withdrawn, statements = {fact.withdraws for fact in facts}, []
    for fact in facts:
        if fact.request not in requests:
            continue
        if fact.type not in ("departed", "served") or fact.leg is None or fact.action is None:
            return None
        visit = VisitRef(fact.request, fact.leg, fact.action)
        is_out_of_turn = (visit in made) == _comes_after(fact, last)
        if fact.id in withdrawn or (
            is_out_of_turn and (visit not in made or fact.type == "served")
        ):
            return None
        statements.append(Statement(fact.time, van.id, fact.type, visit, 0, fact.issued, fact.id))
    statements.sort(key=lambda each: (each.time, each.type == "departed", each.report))
    return statements
