"""The graph that is searched: which arc may follow which.

A node is a *state*: having just entered an arc. So a banned turn is simply a missing edge, and no
van evades one by turning round in the road. Most states are just an arc. There are more for
being part of the way through a ban of three arcs or more, and for setting out on a private road.
"""

from typing import NamedTuple

import numpy as np

from konsai.model.road_lines import Ban, Floats, Ints, RoadLines, Use
from konsai.roads.costs import MILLISECOND, cost_of
from konsai.roads.nearest import numbered_within

TURNING_ROUND_S = 30


class Turns(NamedTuple):
    """Edges are sorted by `origin`. One costs the whole of its origin's arc, and the turn."""

    origin: Ints
    target: Ints
    cost: Floats
    arc_of_state: Ints
    first_state: Ints
    """For each arc, the state of a trip that begins on it."""


def matches(sorted_keys: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair of indexes (i, j) with `wanted[i] == sorted_keys[j]`."""
    starts = np.searchsorted(sorted_keys, wanted)
    counts = np.searchsorted(sorted_keys, wanted, side="right") - starts
    asking = np.repeat(np.arange(len(wanted)), counts)
    return asking, starts[asking] + numbered_within(counts)


def turns_of(lines: RoadLines) -> Turns:
    origin, target, arcs = _with_long_bans(lines, *_allowed_turns(lines))

    # A trip may begin and end on private roads, but has none in its middle. So each has two
    # states: the usual one never leads back to a public road, and only a start leads to the other.
    private = lines.use[arcs // 2] == Use.ENDS_ONLY
    setting_out = np.where(private, len(arcs) + np.cumsum(private) - 1, np.arange(len(arcs)))
    usual, leaving = ~private[origin] | private[target], private[origin]
    origin = np.concatenate([origin[usual], setting_out[origin[leaving]]])
    target = np.concatenate([target[usual], setting_out[target[leaving]]])
    arcs = np.concatenate([arcs, arcs[private]])

    order = np.argsort(origin, kind="stable")
    origin, target = origin[order], target[order]
    driven = arcs[origin]
    cost = cost_of(lines.metres[driven // 2], lines.kmh.ravel()[driven])
    cost += (arcs[target] == driven ^ 1) * (TURNING_ROUND_S * 1000 * MILLISECOND)
    return Turns(origin, target, cost, arcs, setting_out[: 2 * len(lines)])


def _allowed_turns(lines: RoadLines) -> tuple[Ints, Ints]:
    """Pairs of arcs, in order. A van turns round only where no public road leads on."""
    count, arcs = 2 * len(lines), np.flatnonzero(lines.drivable)
    tails, heads = lines.junctions.ravel(), lines.junctions[:, ::-1].ravel()
    by_tail = arcs[np.argsort(tails[arcs], kind="stable")]
    before, after = matches(tails[by_tail], heads[arcs])
    origin, target = arcs[before], by_tail[after]
    banned = [ban[0] * count + ban[1] for ban in lines.bans if len(ban) == 2]
    allowed = ~np.isin(origin * count + target, banned)
    back = target == origin ^ 1
    leads_on = np.zeros(count, bool)
    leads_on[origin[allowed & ~back & (lines.use[target // 2] == Use.THROUGH)]] = True
    allowed &= ~back | ~leads_on[origin]
    return origin[allowed], target[allowed]


def _with_long_bans(lines: RoadLines, origin: Ints, target: Ints) -> tuple[Ints, Ints, Ints]:
    """Adds a state for each beginning of a long ban. Also gives the arc of every state."""
    count = 2 * len(lines)
    bans = {ban for ban in lines.bans if len(ban) > 2}
    beginnings = sorted({ban[:size] for ban in bans for size in range(2, len(ban))})
    state_of = {arcs: count + i for i, arcs in enumerate(beginnings)}

    def turns_from(arc: int) -> range:
        return range(*np.searchsorted(origin, [arc, arc + 1]))

    def state_after(driven: Ban) -> int | None:
        endings = [driven[i:] for i in range(len(driven) - 1)]
        if bans.intersection(endings):
            return None
        return next((state_of[ending] for ending in endings if ending in state_of), driven[-1])

    redirected, added = target.copy(), []
    for arcs, state in state_of.items():
        for turn in turns_from(arcs[-1]):
            if (onward := state_after((*arcs, int(target[turn])))) is not None:
                added.append((state, onward))
        if len(arcs) == 2:
            redirected[[turn for turn in turns_from(arcs[0]) if target[turn] == arcs[1]]] = state
    more = np.array(added, np.int64).reshape(-1, 2)
    last_arcs = np.array([arcs[-1] for arcs in beginnings], np.int64)
    return (
        np.concatenate([origin, more[:, 0]]),
        np.concatenate([redirected, more[:, 1]]),
        np.concatenate([np.arange(count), last_arcs]),
    )
