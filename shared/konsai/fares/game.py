"""A coalition as the kernel's game: who asks for what, and the order that was driven."""

from collections.abc import Sequence
from typing import NamedTuple

from konsai import _kernel as kernel
from konsai.model.coalition import Coalition, Member
from konsai.problem.network import Network
from konsai.problem.terms import Term, by_leg, kernel_visits, terms_of
from konsai.problem.visits import FIRST_REQUEST_VISIT

_NOBODY = -1
_BOARDS = {"pickup": 1, "dropoff": -1}


class Demand(NamedTuple):
    """All that the game knows of a member. Members with equal demands are equal requests."""

    terms: tuple[Term, ...]
    load: tuple[int, ...]
    passenger: bool


def demand_of(network: Network, member: Member) -> Demand:
    asked, legs = list(by_leg(terms_of(network, member.request))), sorted(member.legs)
    terms: list[Term] = []
    for leg in legs:
        pickup, dropoff = asked[leg]
        if leg - 1 not in legs:
            # Its least stay ran from a leg that this vehicle does not serve.
            pickup = pickup._replace(lag=0)
        terms += [pickup, dropoff]
    load = tuple(network.vector(member.request.amounts))
    return Demand(tuple(terms), load, member.request.kind == "passenger")


def game_of(
    network: Network, coalition: Coalition, players: Sequence[str], demands: Sequence[Demand]
) -> kernel.Game:
    """A player that the area can no longer serve has no job, so its subsets keep their order."""
    numbers = {request: i for i, request in enumerate(players)}
    driven = []
    for visit in coalition.route.visits:
        if visit.stop not in network.index:
            continue
        if visit.action == "break":
            driven.append((network.index[visit.stop], _NOBODY, 0))
        elif visit.action in _BOARDS and visit.request in numbers:
            driven.append(
                (network.index[visit.stop], numbers[visit.request], _BOARDS[visit.action])
            )

    vehicle = next((v for v in network.area.vehicles if v.id == coalition.vehicle), None)
    if vehicle is None:
        # An area edit has removed the vehicle, and with it its start and end. So the route is
        # taken as a round trip from its first stop.
        home = driven[0][0] if driven else 0
        shift = kernel.Shift(network.roads, 0, 1, home, 0, home, 0, network.vector({}))
        return kernel.Game(shift, None, [None] * len(players), driven)
    duty = network.duty(vehicle, coalition.date)
    jobs = [_job(network, demand) for demand in demands]
    breaks = next(iter(duty.breaks()), None)
    return kernel.Game(duty.shift(vehicle.start, duty.start), breaks, jobs, driven)


def _job(network: Network, demand: Demand) -> kernel.Job | None:
    if not demand.terms or any(term.stop not in network.index for term in demand.terms):
        return None
    visits = kernel_visits(network, demand.terms)
    return kernel.Job(FIRST_REQUEST_VISIT, visits, demand.load, passenger=demand.passenger)
