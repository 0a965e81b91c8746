"""What the routes cost, what the fares bring in, and who makes up the difference."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import get_args

from konsai.fares.tariff import apportion, merged_fares
from konsai.model.area import Tariff
from konsai.model.request import Kind, Request
from konsai.model.result import Fare, Output, Result, Route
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
    routes = _route_balances(tariff, result.routes, fares)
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


def _balance(cost: int, fares: Sequence[Fare]) -> Balance:
    takings = sum(fare.fare for fare in fares)
    return Balance(requests=len(fares), cost=cost, takings=takings, subsidy=cost - takings)


def _route_balances(
    tariff: Tariff, routes: Sequence[Route], fares: Sequence[Fare]
) -> list[RouteBalance]:
    visits: defaultdict[str | None, Counter[int]] = defaultdict(Counter)
    for i, route in enumerate(routes):
        for visit in route.visits:
            if visit.action in ("pickup", "dropoff"):
                visits[visit.request][i] += 1
    # A request that two vehicles served pays each by the visits that it made.
    paid: defaultdict[int, list[int]] = defaultdict(list)
    for fare in fares:
        made = visits[fare.request]
        for i, part in zip(made, apportion(fare.fare, list(made.values())), strict=True):
            paid[i].append(part)
    return [
        RouteBalance(
            vehicle=route.vehicle,
            date=route.date,
            distance_m=route.distance_m,
            requests=len(paid[i]),
            cost=(cost := cost_of(tariff, route.distance_m)),
            takings=sum(paid[i]),
            subsidy=cost - sum(paid[i]),
        )
        for i, route in enumerate(routes)
        if route.distance_m or paid[i]
    ]
