"""Small road maps on the equator, with positions in kilometres east and north."""

from xml.sax.saxutils import quoteattr

from konsai.formats.importers.roads.travel import import_roads
from konsai.formats.importers.stop_rows import LocatedStop
from tests.formats.importers.sources import KM

DATE = "2030-04-01"


def position(east, north):
    return {"lat": round(north * KM, 7), "lon": round(east * KM, 7)}


def osm(nodes, ways, restrictions=()):
    """Nodes and ways go by name. A way is keyed by its nodes' letters, as in {"abc": tags}.

    A node is (east, north) or (east, north, tags). A restriction is (from, via, to, tags).
    """
    ids = {name: i for i, name in enumerate([*nodes, *ways], 1)}

    def tagged(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    def member(name, role):
        kind = "node" if name in nodes else "way"
        return f'<member type="{kind}" ref="{ids[name]}" role="{role}"/>'

    parts = []
    for name, (east, north, *tags) in nodes.items():
        at = 'lat="{lat:.7f}" lon="{lon:.7f}"'.format(**position(east, north))
        parts.append(f'<node id="{ids[name]}" {at}>{tagged(dict(*tags))}</node>')
    for name, tags in ways.items():
        refs = "".join(f'<nd ref="{ids[node]}"/>' for node in name)
        parts.append(
            f'<way id="{ids[name]}">{refs}{tagged({"highway": "unclassified"} | tags)}</way>'
        )
    for i, (origin, via, target, tags) in enumerate(restrictions, 1):
        roles = [(origin, "from"), *((name, "via") for name in via.split()), (target, "to")]
        members = "".join(member(*role) for role in roles)
        parts.append(
            f'<relation id="{i}">{members}{tagged({"type": "restriction"} | tags)}</relation>'
        )
    return f'<osm version="0.6">{"".join(parts)}</osm>'


def imported(folder, xml, stops):
    (folder / "map.osm").write_text(xml, encoding="utf-8")
    places = [LocatedStop(name, None, **position(*at)) for name, at in stops.items()]
    return import_roads(folder / "map.osm", places)


# A valley road from the depot to the clinic, a pass that is 2 km longer, and a dead end to a farm.
#
#        p───────q
#        │       │
#   w────a───────b────e     Every road is driven at 30 km/h: 2 minutes a kilometre.
#                │
#                f
VALLEY = osm(
    {"w": (0, 0), "a": (1, 0), "b": (3, 0), "e": (4, 0), "p": (1, 1), "q": (3, 1), "f": (3, -1)},
    {"wabe": {}, "apqb": {}, "bf": {}},
)
VALLEY_STOPS = {"depot": (0, 0), "shop": (0.5, 0), "clinic": (4, 0), "farm": (3, -1)}
LANDSLIDE = {"id": "slide", "name": "Landslide", "from": DATE, "to": DATE, "at": [position(2, 0)]}
FARM_BRIDGE = {"id": "bridge", "from": DATE, "at": [position(3, -0.5)]}


def valley(folder, name="valley", **fields):
    found = imported(folder, VALLEY, VALLEY_STOPS)
    van = {"id": "van-1", "start": "depot", "end": "depot", "capacity": {"seat": 4}}
    return {
        "id": name,
        "timezone": "Asia/Tokyo",
        "stops": [{"id": stop, **position(*at)} for stop, at in VALLEY_STOPS.items()],
        "travel": {"duration_s": found.seconds, "distance_m": found.metres},
        "vehicles": [van | {"shift": {"start": "08:00", "end": "17:00"}}],
        "roads": found.roads.model_dump(),
    } | fields


def ride(name, origin, destination, date=DATE, clock="09:00", **leg):
    pickup = {"earliest": f"{date}T{clock}", "latest": f"{date}T{clock}"}
    legs = [{"from": origin, "to": destination, "pickup": pickup, **leg}]
    return {"id": name, "kind": "passenger", "legs": legs}
