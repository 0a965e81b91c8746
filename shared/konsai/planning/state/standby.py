"""Where `idle` is `return`: when a vehicle with nothing to do goes back to its start stop."""

from konsai.planning.state.facts import Dispatch
from konsai.problem.duty import Duty
from konsai.problem.network import Network
from konsai.problem.visits import VisitRef

IDLE_S = 1_800
"""A vehicle goes back only if it would otherwise stand for longer than this."""


def standby_visit(count: int) -> VisitRef:
    """The planned ones are numbered from 1, as 0 is the standby of a vehicle that left early."""
    return VisitRef(None, count + 1, "standby")


def way_back(
    network: Network, duty: Duty, visit: VisitRef, here: str, free_at: int, then: Dispatch | None
) -> Dispatch | None:
    """The dispatch to the standby, if it lies on the way to `then`, or else to the day's end."""
    home, onward = duty.vehicle.start, then.stop if then else duty.vehicle.end
    there, further, direct = (
        network.path(*hop) for hop in ((here, home), (home, onward), (here, onward))
    )
    if here == home or not (there and further and direct) or there[1] + further[1] > direct[1]:
        return None
    arrives = free_at + there[0]
    arrives += (duty.start - arrives) % network.area.step_s
    due, leaves_at = then.time - then.head_start if then else duty.end, arrives - there[0]
    if due - direct[0] - leaves_at <= IDLE_S or arrives + further[0] > due:
        return None
    return Dispatch(visit, home, 0, here, leaves_at, arrives)
