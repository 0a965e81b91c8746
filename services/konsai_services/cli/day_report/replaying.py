"""Playing other lines in the way that a result was played."""

from collections.abc import Sequence

import konsai
from konsai.model.area import Area, Policy
from konsai.model.result import Result
from konsai.simulation import Line


def replay(
    area: Area,
    lines: Sequence[Line],
    like: Result,
    *,
    effort: int,
    seed: int,
    policy: Policy | None = None,
) -> Result:
    """Without fares, and with uneven times if `like` had them."""
    roads = like.punctuality
    return konsai.simulate(
        area,
        lines,
        policy=policy,
        effort=effort,
        seed=seed,
        fares=False,
        spread=roads.spread if roads else None,
        slowness=roads.slowness if roads else None,
    )
