"""The same demand played under other rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from konsai.model.area import Area, Policy
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Kind, Request
from konsai.model.result import Decision, Result
from konsai.simulation import Line
from konsai_services.cli.day_report.replaying import replay


@dataclass(frozen=True)
class Outcome:
    """What one way of running the service achieved, over all dates."""

    served: Counter[Kind]
    rejected: int
    distance_m: int
    shifts: int

    @classmethod
    def of(cls, kinds: dict[str, Kind], *results: Result) -> "Outcome":
        decisions = [decision for result in results for decision in result.decisions]
        routes = [route for result in results for route in result.routes]
        return cls(
            served=Counter(kinds[d.request] for d in decisions if _was_served(d)),
            rejected=sum(result.summary.rejected for result in results),
            distance_m=sum(result.summary.vehicle_distance_m for result in results),
            shifts=sum(any(v.action != "break" for v in route.visits) for route in routes),
        )


@dataclass(frozen=True)
class Comparison:
    """`mixed` and `apart` use the area's policy. `apart` is None unless both kinds are asked."""

    asked: Counter[Kind]
    played: Outcome
    so: Outcome
    fcfs: Outcome
    mixed: Outcome
    apart: Outcome | None
    without_reports: bool


def _was_served(decision: Decision) -> bool:
    return decision.status == "accepted" and all(leg.state == "done" for leg in decision.legs or ())


def compare(
    area: Area, lines: Sequence[Line], result: Result, *, effort: int, seed: int
) -> Comparison:
    """Play the demand under the other policy, and each kind on a fleet of its own."""
    # A driver's report names a visit of the plan that was played, which another run need not have.
    demand = [line for line in lines if not isinstance(line, ReportLine)]
    without_reports = len(demand) < len(lines)
    kinds = {line.id: line.kind for line in demand if isinstance(line, Request)}

    def play(policy: Policy, only: Kind | None = None) -> Result:
        if policy == area.policy and only is None and not without_reports:
            return result
        part = [line for line in demand if only in (None, kinds.get(_request_id(line)))]
        return replay(area, part, result, policy=policy, effort=effort, seed=seed)

    by_policy = {policy: Outcome.of(kinds, play(policy)) for policy in get_args(Policy)}
    asked = Counter(kinds.values())
    apart = [play(area.policy, kind) for kind in asked] if len(asked) > 1 else []
    return Comparison(
        asked=asked,
        played=Outcome.of(kinds, result),
        so=by_policy["so"],
        fcfs=by_policy["fcfs"],
        mixed=by_policy[area.policy],
        apart=Outcome.of(kinds, *apart) if apart else None,
        without_reports=without_reports,
    )


def _request_id(line: Request | Change | Cancellation) -> str:
    if isinstance(line, Cancellation):
        return line.cancel
    return line.id if isinstance(line, Request) else line.request.id
