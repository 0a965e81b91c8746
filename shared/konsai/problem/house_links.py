"""A house's links are estimates, not roads, so they must not lead around a link that is closed."""

from collections.abc import Iterator, Sequence

from konsai import _kernel as kernel
from konsai.model.area import Area
from konsai.model.travel import Link
from konsai.problem.fastest_paths import FastestPaths, Way, Ways

Roads = dict[tuple[str, str], Way]


def without_bypasses(area: Area, open_links: list[Link]) -> list[Link]:
    """The links that are open, with each house joined to them anew."""
    houses = _houses_off_the_road(area)
    if not houses:
        return open_links
    roads = _roads_of(open_links)
    kept = {ends: way for ends, way in roads.items() if set(houses).isdisjoint(ends)}
    for _, _, joined in _joining(area, roads, houses):
        kept |= joined
    return [
        Link.parse({"from": a, "to": b, "duration_s": s, "distance_m": m, "oneway": True})
        for (a, b), (s, m) in kept.items()
    ]


def _houses_off_the_road(area: Area) -> list[str]:
    """Leaves out each house that a fastest path leads through, as its links are real roads."""
    roads = _roads_of(area.travel.links or ())
    houses = [stop.id for stop in area.stops if stop.house]
    while houses:
        needed = (house for house, old, new in _joining(area, roads, houses) if old != new)
        if (on_the_road := next(needed, None)) is None:
            break
        houses.remove(on_the_road)
    return houses


def _joining(area: Area, roads: Roads, houses: list[str]) -> Iterator[tuple[str, Roads, Roads]]:
    """Each house, with its links to the stops before it: as stated, and as no short cut."""
    names = sorted(area.stop_index.keys() - set(houses))
    index = {name: i for i, name in enumerate(names)}
    among = [(index[a], index[b], *way) for (a, b), way in roads.items() if {a, b} <= index.keys()]
    paths = FastestPaths(kernel.Roads.from_links(len(names), among), len(names))

    def by_name(house: str, ways: Ways) -> Roads:
        inward = {(names[i], house): way for i, way in ways.inward.items()}
        return inward | {(house, names[i]): way for i, way in ways.outward.items()}

    for house in houses:
        stated = Ways(
            {i: roads[name, house] for i, name in enumerate(names) if (name, house) in roads},
            {i: roads[house, name] for i, name in enumerate(names) if (house, name) in roads},
        )
        yield house, by_name(house, stated), by_name(house, paths.join(stated))
        names.append(house)


def _roads_of(links: Sequence[Link]) -> Roads:
    roads: Roads = {}
    for link in links:
        way, ends = Way(link.duration_s, link.distance_m), (link.origin, link.destination)
        for one in [ends] if link.oneway else [ends, (link.destination, link.origin)]:
            roads[one] = min(way, roads.get(one, way))
    return roads
