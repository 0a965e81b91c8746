"""What the routes cost, what the fares bring in, and who makes up the difference."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import get_args

from konsai.fares.tariff import apportion, merged_fares
from konsai.model.request import Kind, Request
from konsai.model.result import Fare, Output, Result
from konsai.model.tariff import Tariff
from konsai.problem.money import cost_of

POOLS_BADLY_PERCENT = 80


class Balance(Output):
    """A negative subsidy is a surplus."""

    requests: int
    cost: int
    takings: int
    subsidy: int


class RouteBalance(Balance):
    vehicle: str
    date: dt.date
    distance_m: int


class Accounts(Output):
    """`unshared` is the cost of routes with no request left to share it. No kind bears it."""

    currency: str
    routes: list[RouteBalance]
    kinds: dict[Kind, Balance]
    total: Balance
    unshared: int
    pools_badly: list[str]


def pools_badly(fare: Fare) -> bool:
    """Whether sharing the vehicle saves little on the cost of going alone."""
    return fare.alone > 0 and 100 * fare.share >= POOLS_BADLY_PERCENT * fare.alone


def accounts_of(tariff: Tariff, requests: Iterable[Request], result: Result) -> Accounts | None:
    """The result's accounts, or None if its fares have not been computed."""
    if result.fares is None:
        return None
    quotes = {decision.request: decision.quote or 0 for decision in result.decisions}
    fares = merged_fares(tariff, result.fares, quotes)
    routes = _route_balances(tariff, result, fares)
    kind_of = {request.id: request.kind for request in requests}
    kinds = {}
    for kind in get_args(Kind):
        own = [fare for fare in fares if kind_of.get(fare.request) == kind]
        kinds[kind] = _balance(sum(fare.share for fare in own), own)
    total = _balance(sum(route.cost for route in routes), fares)
    return Accounts(
        currency=tariff.currency,
        routes=routes,
        kinds=kinds,
        total=total,
        unshared=sum(route.cost for route in routes if not route.requests),
        pools_badly=[fare.request for fare in fares if pools_badly(fare)],
    )


def paid_at_dropoffs(result: Result, amounts: Mapping[str, int]) -> list[dict[int, int]]:
    """For each route, what is earned at each drop-off, by its place among the visits.

    A request's amount is divided among its legs by their published fares, or else equally.
    """
    dropoffs = defaultdict(list)
    for i, route in enumerate(result.routes):
        for place, visit in enumerate(route.visits):
            if visit.action == "dropoff" and visit.request and visit.request in amounts:
                dropoffs[visit.request].append((i, place, visit.leg or 0))
    collected = {decision.request: decision.collect for decision in result.decisions}
    paid: list[dict[int, int]] = [{} for _ in result.routes]
    for request, made in dropoffs.items():
        collect = collected.get(request)
        weights = [collect[leg] if collect else 1 for _, _, leg in made]
        parts = apportion(amounts[request], weights) if len(made) > 1 else [amounts[request]]
        for (i, place, _), part in zip(made, parts, strict=True):
            paid[i][place] = part
    return paid


def _balance(cost: int, fares: Sequence[Fare]) -> Balance:
    takings = sum(fare.fare for fare in fares)
    return Balance(requests=len(fares), cost=cost, takings=takings, subsidy=cost - takings)


def _route_balances(tariff: Tariff, result: Result, fares: Sequence[Fare]) -> list[RouteBalance]:
    paid = paid_at_dropoffs(result, {fare.request: fare.fare for fare in fares})
    return [
        RouteBalance(
            vehicle=route.vehicle,
            date=route.date,
            distance_m=route.distance_m,
            requests=len({route.visits[place].request for place in amounts}),
            cost=(cost := cost_of(tariff, route.distance_m)),
            takings=sum(amounts.values()),
            subsidy=cost - sum(amounts.values()),
        )
        for route, amounts in zip(result.routes, paid, strict=True)
        if route.distance_m or amounts
    ]
