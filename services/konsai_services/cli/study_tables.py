"""A study's findings as tables, beside the published figures where there are any."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rich import box
from rich.table import Table

from konsai.study import published
from konsai.study.coalitions import fcfs_orders
from konsai.study.en_route import en_route_outcomes
from konsai.study.findings import Findings, TimedSearch
from konsai.study.model import LinkModel
from konsai.study.scenario import EnRoute, Scenario
from konsai_services.cli.terminal import counted, output_console, printable

_PAPER = "Paper"
_DIFFERS = " *"


class _Section(NamedTuple):
    """Columns whose heading starts with "Paper" are left out for any other scenario."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    remark: str = ""


def print_findings(scenario: Scenario, findings: Findings) -> None:
    console, is_paper = output_console(), published.is_paper_scenario(scenario)
    size = f"{counted(len(scenario.nodes), 'node')}, times 0 to {scenario.steps}"
    console.print(printable(f"{scenario.name or 'Scenario'}: {size}"), style="bold")
    if is_paper:
        console.print("Every figure is computed, except under Paper, where * marks a difference.")
    for section in _sections(scenario, findings, is_paper):
        shown = [i for i, h in enumerate(section.headings) if is_paper or not h.startswith(_PAPER)]
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
        for i in shown:
            table.add_column(section.headings[i], justify="right" if i else "left", overflow="fold")
        for row in section.rows:
            table.add_row(*(printable(row[i]) for i in shown))
        console.print(f"\n{printable(section.title)}", style="bold")
        console.print(table)
        if section.remark:
            console.print(printable(section.remark))


def _sections(scenario: Scenario, findings: Findings, is_paper: bool) -> Iterator[_Section]:
    yield _Section(
        "Feasible paths",
        ("Individual", "Paths", _PAPER),
        [
            (name, f"{n:,}", _paper_cell(n, published.PATHS, name))
            for name, n in findings.paths.items()
        ],
    )
    if scenario.en_route:
        yield _en_route(scenario, scenario.en_route, findings, is_paper)
    yield _Section(
        "Coalitions under SO",
        ("Users", "Joint plans", "Least distance", "Optimal plans"),
        [
            (" ".join(g.users), f"{g.plans:,}", _figure(g.distance), f"{g.optimal_plans:,}")
            for g in findings.so
        ],
    )
    yield _orders(scenario, findings, is_paper)
    yield _Section(
        "Shapley values: the fall in distance per head when the user joins",
        ("User", "Value", _PAPER),
        [
            (
                name,
                _figure(value, "+.2f"),
                _paper_cell(value and round(value, 1), published.SHAPLEY, name),
            )
            for name, value in findings.shapley.items()
        ],
    )
    yield _optimum(scenario, findings)


def _en_route(
    scenario: Scenario, en_route: EnRoute, findings: Findings, is_paper: bool
) -> _Section:
    def row(
        name: str,
        label: str,
        search: TimedSearch,
        plans: Mapping[str, int],
        seconds: Mapping[str, tuple[float, float]],
    ) -> tuple[str, ...]:
        return (
            label,
            f"{search.plans:,}",
            _paper_cell(search.plans, plans, name),
            _figure(search.cost, ",.2f"),
            f"{search.join_s:.3f} + {search.search_s:.3f}",
            " + ".join(map(str, seconds.get(name, ()))),
        )

    rows = []
    for name, outcome in findings.en_route.items():
        rows += [
            row(name, name, outcome.full, published.JOINT_PATHS, published.FULL_SECONDS),
            row(
                name,
                f"{name}, reduced",
                outcome.reduced,
                published.REDUCED_PATHS,
                published.REDUCED_SECONDS,
            ),
        ]
    booked = " ".join(findings.en_route[en_route.requests[0]].booked) or "nobody"
    return _Section(
        f"Requests at time {en_route.time}, with {booked} booked" + is_paper * " (Table 5)",
        ("Request", "Plans", _PAPER, "Least cost", "JOIN + search, s", f"{_PAPER}, s"),
        rows,
        _without_pb(scenario, en_route) if is_paper else "",
    )


def _without_pb(scenario: Scenario, en_route: EnRoute) -> str:
    """The published counts come from a log that says nothing of Pb."""
    log = {name: nodes for name, nodes in (en_route.log or {}).items() if name != "Pb"}
    found = en_route_outcomes(LinkModel(scenario), en_route.model_copy(update={"log": log}))
    counts = " and ".join(f"{outcome.reduced.plans:,}" for outcome in found.values())
    return f"With Pb's line left out of the log, reduction leaves {counts} plans."


def _orders(scenario: Scenario, findings: Findings, is_paper: bool) -> _Section:
    found = {tuple(group.users): group for group in findings.fcfs}
    rows = []
    for order, group in found.items():
        theirs = "-" + _DIFFERS if len(order) > 1 else ""
        if figures := published.TABLE_6.get(order):
            same = figures == (group.distance, group.optimal_plans)
            theirs = "{} / {}".format(*figures) + ("  " if same else _DIFFERS)
        rows.append((" ".join(order), _figure(group.distance), f"{group.optimal_plans:,}", theirs))
    remark = "In any other order, someone is rejected."
    if is_paper:
        rows += [
            (" ".join(order), "-", "0", "{} / {}".format(*figures) + _DIFFERS)
            for order, figures in published.TABLE_6.items()
            if order not in found
        ]
        matched = published.table_6_agreement(findings.fcfs).rows
        remark += f" {matched} of the {len(published.TABLE_6)} published rows match."
        if scenario.fcfs_picks_from == "all":
            remark += f" {_picking_from_least_distance(scenario)}"
    headings = ("Order", "Least distance", "Optimal plans", _PAPER)
    return _Section("Orders that form under FCFS" + is_paper * " (Table 6)", headings, rows, remark)


def _picking_from_least_distance(scenario: Scenario) -> str:
    other = LinkModel(scenario.model_copy(update={"fcfs_picks_from": "least_distance"}))
    rows, _, extra = published.table_6_agreement(fcfs_orders(other))
    return (
        f"If each newcomer picks only among the plans of least distance, {rows} match,"
        f" and the table lacks {counted(extra, 'order')}."
    )


def _optimum(scenario: Scenario, findings: Findings) -> _Section:
    plan, times = findings.optimum, range(scenario.steps + 1)
    nodes = {name: dict(enumerate(t.nodes, t.start)) for name, t in plan.tracks.items()}
    remark = f"Cost {plan.cost:,.2f}, total distance {plan.distance:,}; "
    remark += f"{counted(plan.optimal_plans, 'plan')} of that {plan.objective}."
    if plan.rejected:
        remark += f" Rejected: {' '.join(plan.rejected)}."
    return _Section(
        f"A plan of least {plan.objective} under {plan.policy.upper()}: who is at which node",
        ("Time", *(f" {printable(name)}" for name in nodes)),
        [(str(time), *(track.get(time, "") for track in nodes.values())) for time in times],
        remark,
    )


def _figure(value: float | None, form: str = ",") -> str:
    return "-" if value is None else format(value, form)


def _paper_cell(ours: float | None, theirs: Mapping[str, float], name: str) -> str:
    if name not in theirs:
        return ""
    return f"{theirs[name]:,}" + ("  " if ours == theirs[name] else _DIFFERS)
