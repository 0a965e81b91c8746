"""Counting one date by the legs that were made."""

from collections import defaultdict

from konsai.fares.accounts import paid_at_dropoffs
from konsai.figures.counts import Counts, DayCounts
from konsai.figures.day_so_far import DaySoFar
from konsai.model.folding import folded
from konsai.model.result import Route, Visit
from konsai.problem.money import cost_of
from konsai.problem.network import Network
from konsai.problem.price_list import parcels_of, party_of


def count_day(day: DaySoFar, network: Network | None) -> DayCounts:
    """The roads are needed only once the day has begun."""
    vans: defaultdict[str, Counts] = defaultdict(Counts)
    paid = paid_at_dropoffs(day.result, _amounts_due(day))
    for route, takings in zip(day.result.routes, paid, strict=True):
        if network and day.visits_made(route):
            _count_route(day, network, route, takings, vans[route.vehicle])
    _count_absences(day, vans)
    rejected = Counts(rejected=_trips_refused(day), rejected_requests=day.result.summary.rejected)
    return DayCounts(vehicles=vans, unassigned=rejected, fares_pending=day.fares_pending)


def _amounts_due(day: DaySoFar) -> dict[str, int]:
    """Each request's fare or, until it has one, its quote."""
    due = {}
    for name, decision in day.decisions.items():
        if decision.collect and decision.legs:
            legs = zip(decision.collect, decision.legs, strict=True)
            unpaid = ("cancelled", "no_show", "unserved")
            due[name] = sum(amount for amount, leg in legs if leg.state not in unpaid)
        elif decision.quote:
            due[name] = decision.quote
    return due | {fare.request: fare.fare for fare in day.result.fares or ()}


def _count_route(
    day: DaySoFar, network: Network, route: Route, takings: dict[int, int], counts: Counts
) -> None:
    drives = list(day.drives(route, network))
    counts.vehicle_distance_m = sum(drive.metres for drive in drives)
    counts.loaded_distance_m = sum(drive.metres for drive in drives if drive.loaded)
    counts.cost = cost_of(day.tariff, counts.vehicle_distance_m)
    visits = [drive.visit for drive in drives if drive.visit]
    counts.takings = sum(amount for place, amount in takings.items() if place < len(visits))
    carried = [
        day.requests[visit.request]
        for visit in visits
        if visit.request and visit.action == "dropoff" and day.state_at(visit) == "done"
    ]
    counts.passengers = sum(sum(party_of(request).values()) for request in carried)
    counts.parcels = sum(map(parcels_of, carried))
    pickups = (visit for visit in visits if visit.action == "pickup" and day.state_at(visit))
    reported = [visit for visit in pickups if visit.reported == "served"]
    counts.reported_pickups = len(reported)
    counts.on_time_pickups = sum(_kept_its_promise(day, visit) for visit in reported)


def _kept_its_promise(day: DaySoFar, pickup: Visit) -> bool:
    promised = day.decisions[pickup.request or ""].promised
    return promised is None or pickup.time <= promised[pickup.leg or 0].latest


def _count_absences(day: DaySoFar, vans: defaultdict[str, Counts]) -> None:
    """A no-show goes to the van that drove there, and a cancellation to the booking's last."""
    sent = {
        (visit.request, visit.leg): route.vehicle
        for route in day.result.routes
        for visit in route.visits
        if visit.action == "skipped"
    }
    for name, decision in day.decisions.items():
        if decision.vehicle is None or decision.legs is None:
            continue
        if any(leg.state == "cancelled" for leg in decision.legs):
            vans[decision.vehicle].cancelled += 1
        for number, leg in enumerate(decision.legs):
            if leg.state == "no_show":
                vans[sent.get((name, number), decision.vehicle)].no_shows += 1


def _trips_refused(day: DaySoFar) -> int:
    """A caller's tries for one trip are one refusal, or none if the last of them was accepted."""
    refused: dict[tuple[str, ...], bool] = {}
    for name, decision in day.decisions.items():
        request = day.requests[name]
        contact = folded(day.contacts.get(name, ""))
        if request.rider:
            caller = ("rider", request.rider)
        else:
            caller = ("contact", contact) if contact else ("request", name)
        trip = (*caller, request.kind, request.legs[0].origin, request.legs[0].destination)
        refused[trip] = decision.status == "rejected"
    return sum(refused.values())
