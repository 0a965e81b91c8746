"""Small sources to import: a Cordeau instance, a GTFS feed and a road map."""

import zipfile

NODES = """\
  0  0.0  0.0  0  0    0  480
  1  3.0  4.0  3  2    0 1440
  2  1.0  1.0  3  1   30   45
  3  0.0  8.0  2 -2  100  115
  4  5.0  5.0  3 -1    0 1440
"""
COUNTING_REQUESTS = f"2 2 480 3 30\n{NODES}  5  0.0  0.0  0  0    0  480\n"
COUNTING_NODES = f"2 4 480 3 30\n{NODES}"


AGENCY = "\ufeffagency_name,agency_timezone\r\nBus,Europe/Berlin\r\n"
STOPS = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
S,駅,50.0,11.5,1,
S1,駅,50.0,11.5,0,S
door,Entrance,50.0,11.5,2,S
passage,,,,3,S
2,"Mill, north",50.01,11.5,,
3,School,50.02,11.5,0,
"""


def zipped(path, folder="", **tables):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in ({"agency": AGENCY, "stops": STOPS} | tables).items():
            if text is not None:
                archive.writestr(f"{folder}{name}.txt", text)
    return path


KM = 1 / 111.19493  # in degrees, on the equator
CORNERS = {1: (0, 0), 2: (1, 0), 3: (1, 1), 4: (0, 1), 5: (0.5, 0)}


def square(direct=None, middle=None, ways_first=False, sign=1):
    """A block of 1 km a side at 30 km/h, whose side from 1 to 2 has the tags `direct`."""

    def tags(pairs):
        return "".join(f'<tag k="{k}" v="{v}"/>' for k, v in (pairs or {}).items())

    def way(number, refs, more=None):
        nodes = "".join(f'<nd ref="{sign * ref}"/>' for ref in refs)
        return f'<way id="{number}">{nodes}{tags({"highway": "unclassified"} | (more or {}))}</way>'

    nodes = "".join(
        f'<node id="{sign * n}" lon="{x * KM:.7f}" lat="{y * KM:.7f}">'
        f"{tags(middle if n == 5 else {})}</node>"
        for n, (x, y) in CORNERS.items()
    )
    # Node 99 lies beyond the extract's edge.
    ways = way(1, [1, 5, 2], direct) + way(2, [2, 3, 4, 1, 99])
    return f'<osm version="0.6">{ways + nodes if ways_first else nodes + ways}</osm>'
