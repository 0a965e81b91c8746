"""Requests that come while the vehicle is on its way."""

from time import perf_counter

from konsai.model.errors import InputError, Problem
from konsai.study.findings import EnRouteOutcome, TimedSearch
from konsai.study.individuals import DRIVER
from konsai.study.model import LinkModel
from konsai.study.optimal_plan import optimal_plan
from konsai.study.scenario import EnRoute


def en_route_outcomes(model: LinkModel, en_route: EnRoute) -> dict[str, EnRouteOutcome]:
    """Each request on its own, after the other users are booked under SO."""
    others = [user.id for user in model.scenario.users if user.id not in en_route.requests]
    booked, plans = model.assign(others)
    log = _optimal_log(model, booked, en_route.time) if en_route.log is None else en_route.log
    agreeing = plans
    for name, nodes in log.items():
        agreeing = model.reduce(agreeing, {name: nodes})
        if not agreeing:
            message = "no plan of the booked users agrees with the log down to this line"
            if name not in (DRIVER, *booked):
                message = f"{name!r} is rejected, so has no log"
            raise InputError(Problem(message, f"en_route.log.{name}"))

    def search(newcomer: str, followed: dict[str, list[str]]) -> TimedSearch:
        # Each timing pays for its own Z_i, restrictions and prices.
        fresh = LinkModel(model.scenario, model.budget)
        began = perf_counter()
        joined = fresh.join(fresh.reduce(plans, followed), newcomer)
        between = perf_counter()
        cost = float(fresh.least_cost(joined, [DRIVER, *booked, newcomer])[0]) if joined else None
        join_s, search_s = round(between - began, 6), round(perf_counter() - between, 6)
        return TimedSearch(plans=joined.count(), cost=cost, join_s=join_s, search_s=search_s)

    return {
        name: EnRouteOutcome(booked=booked, reduced=search(name, log), full=search(name, {}))
        for name in en_route.requests
    }


def _optimal_log(model: LinkModel, booked: list[str], time: int) -> dict[str, list[str]]:
    tracks = optimal_plan(model, booked, "so", "cost").tracks
    return {
        name: track.nodes[: time - track.start + 1]
        for name, track in tracks.items()
        if track.start < time
    }
