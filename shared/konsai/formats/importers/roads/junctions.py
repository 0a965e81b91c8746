"""Cutting an extract's ways into lines from junction to junction."""

from collections import Counter, defaultdict
from itertools import count, pairwise

from konsai.formats.importers.roads import rules
from konsai.formats.importers.roads.extract import Extract, Way
from konsai.model.road_lines import Line, Position, Rank, Use

_THROUGH_A_GATE_KMH = 10


class Junctions:
    """`cautions` says why a line may be closed at times. `barriers` counts those that shut."""

    def __init__(self, extract: Extract) -> None:
        self.lines: list[Line] = []
        self.lines_of_way: defaultdict[int, list[int]] = defaultdict(list)
        self.cautions: dict[int, str] = {}
        self.barriers: Counter[str] = Counter()
        self._obstacles = extract.obstacles
        self._numbers = count()
        self.at_node: defaultdict[int, int] = defaultdict(self._numbers.__next__)
        visits = Counter(node for way in extract.ways for node in way.nodes)
        self._passages = {
            node: rules.passage(tags) for node, tags in extract.obstacles.items() if node in visits
        }
        for node, use in self._passages.items():
            if use == Use.SHUT:
                self.barriers[extract.obstacles[node].get("barrier", "no access")] += 1
        cuts = {node for node, times in visits.items() if times > 1}
        cuts |= {node for node, use in self._passages.items() if use != Use.THROUGH}
        for way in extract.ways:
            inner = [i for i in range(1, len(way.nodes) - 1) if way.nodes[i] in cuts]
            self._add(way, [0, *inner, len(way.nodes) - 1])

    def _add(self, way: Way, cuts: list[int]) -> None:
        tags = way.tags
        kind = (*rules.speeds(tags), rules.use_of(tags), rules.rank_of(tags))
        stoppable, caution = rules.may_stop_on(tags), rules.closed_at_times(tags)
        for first, last in pairwise(cuts):
            start, end = (self._end_at(way.nodes[i], way.positions[i]) for i in (first, last))
            positions = way.positions[first : last + 1]
            gates = (self._obstacles[n] for n in way.nodes[first : last + 1] if n in self._passages)
            if why := caution or next(filter(None, map(rules.closed_at_times, gates)), None):
                name = tags.get("name") or tags.get("ref") or f"way {way.id}"
                self.cautions[len(self.lines)] = f"{name} ({why})"
            self.lines_of_way[way.id].append(len(self.lines))
            self.lines.append(Line(positions, start, end, *kind, stoppable))

    def _end_at(self, node: int, position: Position) -> int:
        """Each road gets its own end at a barrier. At a private gate, private stubs join them."""
        passage = self._passages.get(node, Use.THROUGH)
        if passage == Use.THROUGH:
            return self.at_node[node]
        own = next(self._numbers)
        if passage == Use.ENDS_ONLY:
            ends, speed = (own, self.at_node[node]), _THROUGH_A_GATE_KMH
            self.lines.append(Line([position] * 2, *ends, speed, speed, passage, Rank.MINOR, False))
        return own
