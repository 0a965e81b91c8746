"""A request's windows, made ready to be tried at other times."""

import math

from konsai.model.request import Request
from konsai.planning.state.fleet import Fleet
from konsai.problem.terms import OPEN, Term, terms_of


def movable_terms(fleet: Fleet, request: Request) -> tuple[list[Term], int]:
    """The request's terms, and the offset in seconds that puts its first time on the grid.

    Windows that contradict each other are moved until they agree. If the request's own can be met,
    they are kept and the offset is 0.
    """
    terms, step = terms_of(fleet.network, request), fleet.network.area.step_s
    if _consistent(fleet, terms, 0) == terms and all(_holds_a_step(fleet, t) for t in terms):
        return terms, 0
    offset = (fleet.opens - stated_times(terms)[0]) % step
    return _consistent(fleet, terms, offset), offset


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


def _consistent(fleet: Fleet, terms: list[Term], offset: int) -> list[Term]:
    """The terms, with each window that the ones before it rule out moved just far enough."""
    network, step = fleet.network, fleet.network.area.step_s
    result, (soonest, latest) = [terms[0]], _steps(fleet, terms[0], offset)
    for i, term in enumerate(terms[1:], 1):
        before, origin = terms[i - 1], fleet.opens - offset
        least = before.service + network.seconds(before.stop, term.stop)
        stay = term.lag if term.action == "pickup" else 0
        # Changing stop takes a step, even over a road of no seconds.
        soonest += math.ceil(max(least, stay, before.stop != term.stop) / step)
        latest += term.lag // step if term.action == "dropoff" else OPEN
        first, last = _steps(fleet, term, offset)
        if max(first, soonest) > min(last, latest):
            target = origin + max(soonest, min(first, latest)) * step
            term = moved(term, target - max(term.earliest, min(target, term.latest)))
            first, last = _steps(fleet, term, offset)
        soonest, latest = max(soonest, first), min(latest, last)
        result.append(term)
    return result
