import datetime as dt
import io

import pytest
from rich.console import Console

from konsai.fares.accounts import accounts_of, pools_badly
from konsai.model.request import Request
from konsai.model.result import Decision, Fare, Result, Route, Visit
from konsai_services.cli.fare_tables import print_fares
from tests.fares.villages import DATE, at, network_of

AREA = network_of("01", {"links": []}).area
PARCEL = "[red]box\x9b"


def fare(request, share, paid, alone=1000, error=0):
    method = "sampled" if error else "exact"
    amounts = {"share": share, "alone": alone, "fare": paid, "error": error}
    return Fare(request=request, signal=-1200, method=method, **amounts)


def route(vehicle, metres, *visits):
    time = dt.datetime.fromisoformat(at(0))
    made = [Visit(action=action, stop="0", time=time, request=name) for action, name in visits]
    return Route(vehicle=vehicle, date=DATE, visits=made, distance_m=metres)


def served(name):
    return ("pickup", name), ("dropoff", name)


@pytest.fixture
def day():
    """A rider whose two legs were on two vans, a parcel, a wasted drive and an idle van."""
    legs = [{"from": "0", "to": "1", "pickup": {"earliest": at(0)}}]
    kinds = {"rider": "passenger", PARCEL: "parcel", "gone": "passenger"}
    requests = [Request.parse({"id": n, "kind": kind, "legs": legs}) for n, kind in kinds.items()]
    decisions = [
        Decision(request=name, status="accepted", exact=True, elapsed_ms=0, vehicle="a", quote=700)
        for name in kinds
    ]
    routes = [
        route("a", 8000, *served("rider"), *served(PARCEL)),
        route("b", 3000, *served("rider")),
        route("c", 2000, ("skipped", "gone")),
        route("d", 0),
    ]
    result = Result.of(decisions, routes)
    result.fares = [fare("rider", 900, 700), fare(PARCEL, 200, 200, error=12)]
    return requests, result


def test_routes_and_kinds_each_add_up_to_the_total(day):
    accounts = accounts_of(AREA.tariff, *day)
    assert [(r.vehicle, r.cost, r.takings, r.subsidy) for r in accounts.routes] == [
        ("a", 800, 550, 250),
        ("b", 300, 350, -50),
        ("c", 200, 0, 200),
    ]
    kinds = {name: (b.requests, b.cost, b.takings) for name, b in accounts.kinds.items()}
    assert kinds == {"passenger": (1, 900, 700), "parcel": (1, 200, 200)}
    assert accounts.unshared == 200
    assert accounts.total.to_json() == {"requests": 2, "cost": 1300, "takings": 900, "subsidy": 400}
    assert accounts.pools_badly == ["rider"]


def test_there_are_no_accounts_until_fares_are_computed(day):
    day[1].fares = None
    assert accounts_of(AREA.tariff, *day) is None


@pytest.mark.parametrize(
    ("share", "alone", "badly"),
    [(799, 1000, False), (800, 1000, True), (1200, 1000, True), (0, 0, False)],
)
def test_a_request_pools_badly_from_four_fifths_of_its_cost_alone(share, alone, badly):
    assert pools_badly(fare("r", share, 0, alone)) is badly


def test_the_tables_show_every_van_margins_wasted_drives_and_ids_as_plain_text(day):
    console = Console(file=io.StringIO(), width=100)
    print_fares(console, AREA, *day)
    rows = [" ".join(line.split()) for line in console.file.getvalue().splitlines()]
    assert "rider passenger a, b 1,000 900 700 700 -1,200 m badly" in rows
    assert "[red]box\\x9b parcel a 1,000 200 ±12 700 200 -1,200 m" in rows
    assert "Drives for nobody 0 200 0 200" in rows
    assert "Total 13.0 km 2 1,300 900 400" in rows
