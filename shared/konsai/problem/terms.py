"""A request in whole seconds, and as a job for the kernel."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.limits import MAX_BREAKS
from konsai.model.request import Leg, Request, Window
from konsai.problem.network import Network

OPEN = kernel.OPEN
FIRST_REQUEST_VISIT = MAX_BREAKS


class Term(NamedTuple):
    """One visit's limits. Visit 2k is leg k's pickup, and visit 2k + 1 its drop-off."""

    stop: str
    earliest: int
    latest: int
    service: int
    lag: int
    """From the start of the visit before: at least this to a pickup, at most to a drop-off."""


def terms_of(network: Network, request: Request) -> list[Term]:
    """What the request asks for, before any promise."""
    terms: list[Term] = []
    for leg in request.legs:
        stay = terms[-1].service + leg.min_stay_s if terms else 0
        ride = leg.board_s + _ride_limit(network, request, leg)
        terms.append(Term(leg.origin, *_bounds(leg.pickup), leg.board_s, stay))
        terms.append(Term(leg.destination, *_bounds(leg.dropoff), leg.alight_s, ride))
    return terms


def job_of(
    network: Network,
    request: Request,
    terms: Sequence[Term],
    first_visit: int = FIRST_REQUEST_VISIT,
    *,
    legs: range | None = None,
    done: Sequence[int] = (),
    pinned: bool = False,
    cap: float | None = None,
) -> kernel.Job:
    """The job of a run of legs, by default all. Visit i has the id `first_visit` + i."""
    legs = legs or range(len(request.legs))
    costs, first = request.costs, request.legs[legs.start]
    pickup, dropoff = _bounds(first.pickup), _bounds(first.dropoff)
    arrives_by = pickup == (-OPEN, OPEN) and dropoff[1] < OPEN
    rates = kernel.Rates(
        costs.ride,
        costs.wait,
        costs.stay,
        costs.discount,
        pickup[0] if pickup[0] > -OPEN else None,
        dropoff[1] if arrives_by else None,
        [
            request.legs[i].min_stay_s if costs.satiation_s is None else costs.satiation_s
            for i in legs
        ],
        cap,
    )
    return kernel.Job(
        first_visit + 2 * legs.start,
        [(network.index[term[0]], *term[1:]) for term in terms[2 * legs.start : 2 * legs.stop]],
        network.vector(request.amounts),
        False,
        request.kind == "passenger",
        pinned,
        done,
        rates,
    )


def _bounds(window: Window | None) -> tuple[int, int]:
    if window is None:
        return -OPEN, OPEN
    return (
        math.ceil(window.earliest.timestamp()) if window.earliest else -OPEN,
        math.floor(window.latest.timestamp()) if window.latest else OPEN,
    )


def _ride_limit(network: Network, request: Request, leg: Leg) -> int:
    if leg.max_ride_s is not None:
        return leg.max_ride_s
    if request.kind == "parcel":
        return OPEN
    rule = network.area.max_ride
    return math.floor(rule.factor * network.seconds(leg.origin, leg.destination) + rule.extra_s)
