"""OpenStreetMap's turn restrictions, as runs of arcs that may not be driven."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from konsai.formats.importers.roads.extract import Restriction
from konsai.formats.importers.roads.junctions import Junctions
from konsai.model.road_lines import LONGEST_BAN, Ban, Use


class TurnBans(NamedTuple):
    """`obeyed` counts restrictions. `unclear` has the ids of those whose roads do not meet."""

    bans: list[Ban]
    obeyed: int
    unclear: list[int]


def turn_bans(junctions: Junctions, restrictions: Sequence[Restriction]) -> TurnBans:
    arcs = _Arcs(junctions)
    bans: set[Ban] = set()
    obeyed, unclear = 0, []
    for restriction in restrictions:
        if not arcs.of(restriction.origins):
            continue
        runs = list(arcs.runs(restriction))
        if not runs:
            # A ban on entering a road that is not driven anyway needs no word.
            if restriction.rule.startswith("only") or arcs.of(restriction.targets):
                unclear.append(restriction.id)
            continue
        obeyed += 1
        if restriction.rule.startswith("no"):
            bans.update(runs)
        else:
            begun = {run[:size] for run in runs for size in range(1, len(run))}
            onward = {(*run, arc) for run in begun for arc in arcs.after(run[-1])}
            bans.update(onward - begun - set(runs))
    return TurnBans(sorted(bans), obeyed, unclear)


class _Arcs:
    def __init__(self, junctions: Junctions) -> None:
        self._junctions = junctions
        self._leaving: defaultdict[int, list[int]] = defaultdict(list)
        for arc in range(2 * len(junctions.lines)):
            if self._drivable(arc):
                self._leaving[self._head(arc ^ 1)].append(arc)

    def of(self, ways: Sequence[int]) -> set[int]:
        lines = (line for way in ways for line in self._junctions.lines_of_way.get(way, ()))
        return {arc for line in lines for arc in (2 * line, 2 * line + 1) if self._drivable(arc)}

    def after(self, arc: int) -> list[int]:
        return self._leaving[self._head(arc)]

    def runs(self, restriction: Restriction) -> Iterator[Ban]:
        """Every way to drive from the restriction's first road, by its `via`, into its last."""
        origins, targets = self.of(restriction.origins), self.of(restriction.targets)
        if restriction.via_ways:
            yield from self._through(origins, self.of(restriction.via_ways), targets)
            return
        via = {self._junctions.at_node.get(node) for node in restriction.via_nodes}
        for arc in origins:
            if self._head(arc) in via:
                for onward in targets.intersection(self.after(arc)):
                    # From a way to itself means turning round, or else not, as the rule says.
                    turns_round = onward == arc ^ 1
                    if onward not in origins or turns_round == ("u_turn" in restriction.rule):
                        yield arc, onward

    def _through(self, origins: set[int], via: set[int], targets: set[int]) -> Iterator[Ban]:
        """From each origin, the way of the fewest arcs to each target."""
        for origin in origins:
            runs: list[Ban] = [(origin,)]
            seen = set()
            for run in runs:
                for arc in self.after(run[-1]):
                    if arc == run[-1] ^ 1 or arc in seen or len(run) >= LONGEST_BAN:
                        continue
                    if arc in via:
                        seen.add(arc)
                        runs.append((*run, arc))
                    elif arc in targets and len(run) > 1:
                        yield *run, arc

    def _drivable(self, arc: int) -> bool:
        line = self._junctions.lines[arc // 2]
        return line.use != Use.SHUT and (line.against if arc % 2 else line.along) > 0

    def _head(self, arc: int) -> int:
        line = self._junctions.lines[arc // 2]
        return line.start if arc % 2 else line.end
