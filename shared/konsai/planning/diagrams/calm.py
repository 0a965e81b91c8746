"""What is about to happen is left alone, unless changing it gains something."""

from dataclasses import replace

from konsai import _kernel as kernel
from konsai.planning.diagrams.ladder import Ladder
from konsai.planning.diagrams.timetables import Plan, Timetables

SOON_S = 3_600
"""A visit that is planned within this time is about to happen."""
WORTH_A_CHANGE_M = 500
"""The least that a search must save to move such a visit to another vehicle, or to change a
vehicle's next stop."""
# Making room tries long detours, and would otherwise leave moves behind that it did not need.
_WHILE_MAKING_ROOM_M = 5_000


def calm_at(now: int, *, making_room: bool = False) -> kernel.Calm:
    gain = _WHILE_MAKING_ROOM_M if making_room else WORTH_A_CHANGE_M
    return kernel.Calm(now + SOON_S, gain)


def keeping_next_stop(ladder: Ladder, best: Timetables, before: Plan, now: int) -> Timetables:
    """The same timetables, with a plan that goes first where `before` did if that is no longer.

    `before` has only visits that are still to be made. A rider's own stop and the risk of missing a
    limit are reasons to change; a sooner parcel and the riders' own costs are not.
    """
    if not (before and best.plan) or before[0][1] >= now + SOON_S:
        return best
    stop = best.tour.stop_of(before[0][0])
    if stop == best.tour.stop_of(best.plan[0][0]):
        return best
    same_way = kernel.going_first_to(best.diagram, best.tour, stop)
    if same_way.empty:
        return best
    kept = ladder.best(best.tour, same_way, best.rung)
    if _needs(kept) > _needs(best):
        return best
    return replace(best, plan=kept.plan, cost=kept.cost)


def _needs(timetables: Timetables) -> tuple[float, int, int]:
    cost = timetables.cost
    # A risk that differs by under one in a hundred is the same.
    return cost.objective, cost.discourtesy, cost.risk // 10
