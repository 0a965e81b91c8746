"""A request in whole seconds, and as a job for the kernel."""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from konsai import _kernel as kernel
from konsai.model.request import Leg, Request, Window
from konsai.problem.network import Network
from konsai.problem.reserves import Reserve, dropoff_reserve, pickup_reserve
from konsai.problem.visits import FIRST_REQUEST_VISIT

OPEN = kernel.OPEN
"""Later than any time: the end of a window that has none."""


class Term(NamedTuple):
    """The limits on one visit. A request has one for each pickup and drop-off, in order."""

    action: Literal["pickup", "dropoff"]
    stop: str
    earliest: int
    latest: int
    service: int
    """The seconds that boarding or alighting takes."""
    lag: int
    """Seconds from the start of the request's visit before.

    For a pickup it is the least that may pass (the stay), for a drop-off the most (the ride limit).
    """


def terms_of(network: Network, request: Request) -> list[Term]:
    """What the request asks for, before any promise."""
    terms: list[Term] = []
    for leg in request.legs:
        stay = terms[-1].service + leg.min_stay_s if terms else 0
        ride = leg.board_s + _ride_limit(network, request, leg)
        terms.append(Term("pickup", leg.origin, *_bounds(leg.pickup), leg.board_s, stay))
        terms.append(Term("dropoff", leg.destination, *_bounds(leg.dropoff), leg.alight_s, ride))
    return terms


def by_leg(terms: Iterable[Term]) -> Iterator[tuple[Term, Term]]:
    """Each leg's pickup and drop-off."""
    in_turn = iter(terms)
    return zip(in_turn, in_turn, strict=True)


def kernel_visits(network: Network, terms: Iterable[Term]) -> list[tuple[int, int, int, int, int]]:
    return [(network.index[t.stop], t.earliest, t.latest, t.service, t.lag) for t in terms]


def reserves_of(
    network: Network, request: Request, terms: Sequence[Term], legs: range | None = None
) -> list[Reserve]:
    """One for each term of consecutive legs, by default all. None in an area without a spread."""
    if not network.area.travel_spread:
        return []
    promise_s = network.area.promise_s if request.kind == "passenger" else None
    reserves = []
    for index, (pickup, dropoff) in zip(
        legs or range(len(request.legs)), by_leg(terms), strict=True
    ):
        leg = request.legs[index]
        reserves.append(pickup_reserve(network, leg, pickup.stop, pickup.latest, promise_s))
        reserves.append(dropoff_reserve(network, leg, dropoff.stop, dropoff.latest, dropoff.lag))
    return reserves


def job_of(
    network: Network,
    request: Request,
    terms: Sequence[Term],
    first_number: int = FIRST_REQUEST_VISIT,
    *,
    legs: range | None = None,
    done: Sequence[int] = (),
    pinned: bool = False,
    cap: float | None = None,
    limits: Sequence[Term] | None = None,
    used_up: Container[int] = (),
) -> kernel.Job:
    """The job of consecutive legs, by default all, whose terms are given.

    `done` has the times of the leading visits that are already made. A `pinned` job stays on its
    vehicle, and `cap` is the most that a plan may cost the request. Reserves are kept before
    the true `limits`, by default the terms, except at the positions in `used_up`.
    """
    legs = legs or range(len(request.legs))
    costs, first = request.costs, request.legs[legs.start]
    pickup, passenger = _bounds(first.pickup), request.kind == "passenger"
    # Nobody waits with a parcel that has come before its deadline.
    arrives_by = _bounds(first.dropoff)[1] if passenger and pickup == (-OPEN, OPEN) else OPEN
    rates = kernel.Rates(
        costs.ride,
        costs.wait,
        costs.stay,
        costs.discount,
        pickup[0] if pickup[0] > -OPEN else None,
        arrives_by if arrives_by < OPEN else None,
        [
            request.legs[i].min_stay_s if costs.satiation_s is None else costs.satiation_s
            for i in legs
        ],
        cap,
    )
    reserves = reserves_of(network, request, limits or terms, legs)
    return kernel.Job(
        first_number,
        kernel_visits(network, terms),
        network.vector(request.amounts),
        False,
        passenger,
        pinned,
        done,
        rates,
        [r._replace(used_up=True) if i in used_up else r for i, r in enumerate(reserves)],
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
