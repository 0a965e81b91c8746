"""Each request's fare, and the accounts, as tables."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from konsai.fares.accounts import POOLS_BADLY_PERCENT, Accounts, Balance, accounts_of, pools_badly
from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.result import Fare, Result
from konsai_services.cli.terminal import printable
from konsai_services.cli.timetable import kilometres


def print_fares(console: Console, area: Area, requests: Sequence[Request], result: Result) -> None:
    accounts = accounts_of(area.tariff, requests, result)
    if accounts is None or not result.fares:
        return
    unit = f"  in minor units of {printable(accounts.currency)}"
    console.print(Text.assemble(("Fares", "bold"), unit))
    console.print(_fare_table(requests, result, result.fares))
    for line in _legend(result.fares):
        console.print(Text(line, "dim"))
    console.print()
    console.print(Text.assemble(("Accounts", "bold"), unit))
    console.print(_account_table(accounts))
    console.print()


def _table(words: Sequence[str], numbers: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in words:
        table.add_column(heading, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def _fare_table(requests: Sequence[Request], result: Result, fares: Sequence[Fare]) -> Table:
    kinds = {request.id: request.kind for request in requests}
    decisions = {decision.request: decision for decision in result.decisions}
    table = _table(("Request", "Kind", "Van"), ("Alone", "Share", "Quote", "Fare", "Signal"))
    table.add_column("Pools", no_wrap=True)
    vans = _vans_ridden(result)
    for fare in fares:
        decision = decisions[fare.request]
        margin = "" if fare.method == "exact" else f" ±{fare.error:,}"
        cells = [
            printable(fare.request),
            kinds[fare.request],
            printable(", ".join(vans.get(fare.request) or [decision.vehicle or ""])),
            f"{fare.alone:,}",
            f"{fare.share:,}{margin}",
            f"{decision.quote or 0:,}",
            f"{fare.fare:,}",
            f"{fare.signal:+,} m",
        ]
        table.add_row(*map(Text, cells), Text("badly" if pools_badly(fare) else "", "yellow"))
    return table


def _vans_ridden(result: Result) -> dict[str | None, dict[str, None]]:
    """Each request's vans, in the order in which it boarded them."""
    pickups = [
        (visit, route.vehicle)
        for route in result.routes
        for visit in route.visits
        if visit.action == "pickup"
    ]
    vans: dict[str | None, dict[str, None]] = {}
    for visit, vehicle in sorted(pickups, key=lambda pickup: pickup[0].time):
        vans.setdefault(visit.request, {})[vehicle] = None
    return vans


def _legend(fares: Sequence[Fare]) -> list[str]:
    lines = ["A positive signal lowers the van's distance per head."]
    if any(fare.list_price is not None for fare in fares):
        lines.append("Quotes are the published fare. Shares are what each request costs.")
    if any(fare.method != "exact" for fare in fares):
        lines.append("± marks an estimated share, with its 95% margin.")
    if any(map(pools_badly, fares)):
        lines.append(
            f"Pools badly: the share is {POOLS_BADLY_PERCENT}% or more of the cost alone. "
            "Offer another time."
        )
    return lines


def _account_table(accounts: Accounts) -> Table:
    table = _table(("",), ("Distance", "Requests", "Cost", "Takings", "Subsidy"))

    def add(name: str, balance: Balance, metres: int | None = None, style: str = "") -> None:
        numbers = (balance.requests, balance.cost, balance.takings, balance.subsidy)
        distance = "" if metres is None else kilometres(metres)
        table.add_row(Text(name), distance, *(f"{n:,}" for n in numbers), style=style)

    for route in accounts.routes:
        add(f"{printable(route.vehicle)}, {route.date}", route, route.distance_m)
    table.add_section()
    add("Passengers", accounts.kinds["passenger"])
    add("Parcels", accounts.kinds["parcel"])
    if cost := accounts.unshared:
        add("Drives for nobody", Balance(requests=0, cost=cost, takings=0, subsidy=cost))
    add("Total", accounts.total, sum(route.distance_m for route in accounts.routes), "bold")
    return table
