"""A request's windows, made ready to be tried at other times."""

import math

from konsai.model.request import Request
from konsai.planning.state.fleet import Fleet
from konsai.problem.reserves import Reserve
from konsai.problem.terms import OPEN, Term, reserves_of, terms_of

_NO_RESERVE = Reserve(0, 0, OPEN, OPEN)


def movable_terms(fleet: Fleet, request: Request) -> tuple[list[Term], int]:
    """The request's terms, and the offset in seconds that puts its first time on the grid.

    Windows that contradict each other are moved until they agree. If the request's own can be met,
    they are kept and the offset is 0.
    """
    terms, step = terms_of(fleet.network, request), fleet.network.area.step_s
    reserves = reserves_of(fleet.network, request, terms) or [_NO_RESERVE] * len(terms)
    holds = all(_holds_a_step(fleet, term) for term in terms)
    if holds and _consistent(fleet, terms, reserves, 0) == terms:
        return terms, 0
    offset = (fleet.opens - stated_times(terms)[0]) % step
    return _consistent(fleet, terms, reserves, offset), offset


def stated_times(terms: list[Term]) -> list[int]:
    return [time for term in terms for time in (term.earliest, term.latest) if abs(time) < OPEN]


def moved(term: Term, delay: int) -> Term:
    earliest, latest = (t + delay if abs(t) < OPEN else t for t in (term.earliest, term.latest))
    return term._replace(earliest=earliest, latest=latest)


def _steps(fleet: Fleet, term: Term, offset: int) -> tuple[int, int]:
    """The first and last step of the delayed window."""
    origin, step = fleet.opens - offset, fleet.network.area.step_s
    return -((origin - term.earliest) // step), (term.latest - origin) // step


def _holds_a_step(fleet: Fleet, term: Term) -> bool:
    first, last = _steps(fleet, term, 0)
    return first <= last


def _consistent(
    fleet: Fleet, terms: list[Term], reserves: list[Reserve], offset: int
) -> list[Term]:
    """The terms, with each window that the ones before it rule out moved just far enough."""
    network, step = fleet.network, fleet.network.area.step_s
    origin = fleet.opens - offset
    result, (soonest, latest) = [terms[0]], _steps(fleet, terms[0], offset)
    for before, term, reserve in zip(terms, terms[1:], reserves[1:], strict=False):
        drive = network.seconds(before.stop, term.stop)
        least, stay = before.service + drive, term.lag if term.action == "pickup" else 0
        rate = reserve.rare_rate if term.action == "dropoff" else reserve.rate
        slow = soonest * step + least + min(reserve.most, int(rate * max(drive, before.service)))
        # Changing stop takes a step, even over a road of no seconds.
        soonest += math.ceil(max(least, stay, before.stop != term.stop) / step)
        latest += (term.lag - reserve.ride) // step if term.action == "dropoff" else OPEN
        first, last = _steps(fleet, term, offset)
        if max(first, soonest) > min(last, latest):
            target = origin + max(soonest, min(first, latest)) * step
            term = moved(term, target - max(term.earliest, min(target, term.latest)))
        if reserve.rate and (short := origin + slow - term.latest) > 0:
            term = moved(term, math.ceil(short / step) * step)
        first, last = _steps(fleet, term, offset)
        soonest, latest = max(soonest, first), min(latest, last)
        result.append(term)
    return result
