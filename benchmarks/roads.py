"""Check road distances against other routers, and time the roads at the limits.

usage: python -m benchmarks.roads DATA_FOLDER [--peers PYTHON] [--only PART] [--seed N]

DATA_FOLDER holds osm_small/. PYTHON is a Python 3.12 with pyvalhalla, osrm-bindings and routx;
without it they are not compared. Exits 1 if a target is missed.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

import numpy as np
import osmium

from benchmarks.targets import Targets, peak_mb
from konsai.formats.area_file import load_area
from konsai.model.area import Area
from konsai.model.road_lines import Floats, Position
from konsai.model.road_map import RoadClosure
from konsai.problem.network import Network
from konsai.roads.new_point import ways_to_point
from konsai.roads.router import router_of
from konsai.roads.trips import OFF_ROAD_DETOUR

EXTRACTS = ("north-bayreuth.osm.gz", "andorra.osm.pbf")
# A label, a router, the stops that it is given, and a tag that its map is without. OSRM shuts a
# road in use that has a `construction` tag, where the other two and Konsai drive it. The first run
# has the target: both then see the same roads.
RUNS = (
    ("OSRM without construction tags", "osrm", 150, "construction"),
    ("OSRM", "osrm", 150, None),
    ("Valhalla", "valhalla", 150, None),
    ("routx", "routx", 20, None),
)
DAY = date(2030, 4, 1)


def corners(extract: Path, highway: str, count: int, seed: int = 0) -> list[Position]:
    """Points drawn at random from the roads of one class."""
    ways = osmium.FileProcessor(extract).with_locations()
    streets = ways.with_filter(osmium.filter.TagFilter(("highway", highway)))
    points = sorted({(n.lat, n.lon) for way in streets if way.is_way() for n in way.nodes})
    return random.Random(seed).sample(points, count)


def imported(work: Path, extract: Path, stops: list[Position]) -> tuple[float, Area]:
    """The whole command's seconds, and the area that it wrote."""
    rows = (f"s{i},{lat},{lon}\n" for i, (lat, lon) in enumerate(stops))
    (work / "stops.csv").write_text("id,lat,lon\n" + "".join(rows))
    out = Path(tempfile.mkdtemp(dir=work))
    arguments = ["import", "csv", work / "stops.csv", "--roads", extract, "--out", out]
    command = [sys.executable, "-m", "konsai_services", *arguments]
    seconds = timed(lambda: subprocess.run(command, check=True, capture_output=True))
    return seconds, load_area(out / "area.json")


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def kerb_to_kerb(area: Area, stops: list[Position]) -> Floats:
    """The area's metres, less the stretch to a stop that is off the roads: no peer counts that."""
    kerbs = router_of(area.roads.packed).kerbs(stops)
    off_road = np.array([kerb.off_road_m for kerb in kerbs]) * OFF_ROAD_DETOUR
    print(f"  stops off the roads: {np.count_nonzero(off_road)}")
    return np.array(area.travel.distance_m, float) - off_road - off_road[:, None]


def agreement(maps: Path, work: Path, targets: Targets, peers: Path, seed: int) -> None:
    for name in EXTRACTS:
        print(name)
        stops = corners(maps / name, "residential", 150, seed)
        area = imported(work, maps / name, stops)[1]
        ours, stated = kerb_to_kerb(area, stops), np.array(area.travel.distance_m, float)
        found = {}
        for label, peer, count, left_out in RUNS:
            write_copy(maps / name, work / "map.osm.pbf", left_out)
            command = [peers, Path(__file__).with_name("road_peers.py"), peer, work / "map.osm.pbf"]
            output = subprocess.check_output(command, input=json.dumps(stops[:count]), text=True)
            answer = json.loads(output.splitlines()[-1])
            theirs = found[label] = np.array(answer["metres"], float)
            share = share_agreeing(ours[:count, :count], theirs)
            whole = share_agreeing(stated[:count, :count], theirs)
            figure = (
                f"{share:.1%} of the pairs of {count} stops are within 5% ({whole:.1%} with the "
                f"stretches off the road); it took {answer['seconds']:.1f} s"
            )
            if left_out:
                targets.hold(f"  against {label}", figure, "90%", share >= 0.9)
            else:
                print(f"  against {label}: {figure}", flush=True)
        print(f"  OSRM against Valhalla: {share_agreeing(found['OSRM'], found['Valhalla']):.1%}")


def write_copy(extract: Path, path: Path, left_out: str | None) -> None:
    """As PBF, which is all that Valhalla reads."""
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for item in osmium.FileProcessor(extract):
            if left_out and item.is_way() and left_out in item.tags:
                writer.add_way(item.replace(tags={k: v for k, v in item.tags if k != left_out}))
            else:
                writer.add(item)


def share_agreeing(ours: Floats, theirs: Floats) -> float:
    """A pair that either cannot route counts as a disagreement."""
    close = np.abs(ours - theirs) <= 0.05 * theirs
    return float(close[~np.eye(len(ours), dtype=bool)].mean())


def speed(maps: Path, work: Path, targets: Targets) -> None:
    for name, count in ((EXTRACTS[0], 150), (EXTRACTS[1], 150), (EXTRACTS[1], 2000)):
        extract = maps / name
        seconds, area = imported(work, extract, corners(extract, "residential", count))
        targets.at_most(f"{extract.name}: importing {count:,} stops", seconds, 30, "s")
        edits(area, corners(extract, "secondary", 1)[0], targets)


def edits(area: Area, on_a_road: Position, targets: Targets) -> None:
    print(f"  kept network: {len(area.roads.packed) / 1000:.0f} kB")
    lat, lon = on_a_road
    closure = RoadClosure.parse({"id": "slide", "from": DAY, "at": [{"lat": lat, "lon": lon}]})
    targets.at_most("  a new stop's times", timed(lambda: ways_to_point(area, lat, lon)), 2, "s")
    network = Network(area.model_copy(update={"road_closures": [closure]}))
    targets.at_most("  a closure's detours", timed(lambda: network.on(DAY)), 30, "s")


def write_grid(path: Path, side: int) -> None:
    """Streets 150 m apart with two bends in each block; every tenth is a main road."""
    rng, fine = random.Random(0), 3 * side
    with osmium.SimpleWriter(path) as writer:
        for row in range(fine):
            for column in range(0, fine, 3 if row % 3 else 1):
                at = (137 + column * 0.00055, 36 + row * 0.00045)
                jittered = tuple(degrees + rng.uniform(0, 0.0001) for degrees in at)
                writer.add_node(
                    osmium.osm.mutable.Node(id=1 + row * fine + column, location=jittered)
                )
        for street in range(2 * side):
            number, across = divmod(street, 2)
            first, step = (3 * number * fine, 1) if across else (3 * number, fine)
            nodes = [1 + first + i * step for i in range(fine)]
            tags = {"highway": "residential" if number % 10 else "secondary"}
            writer.add_way(osmium.osm.mutable.Way(id=1 + street, nodes=nodes, tags=tags))


def large(work: Path, targets: Targets) -> None:
    write_grid(work / "grid.osm.pbf", 300)
    rng = random.Random(0)
    stops = [(rng.uniform(36.15, 36.25), rng.uniform(137.2, 137.3)) for _ in range(150)]
    seconds, area = imported(work, work / "grid.osm.pbf", stops)
    targets.at_most("a grid of 27,000 km: importing 150 stops", seconds, 30, "s")
    edits(area, (36.189, 137.2475), targets)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds osm_small/")
    parser.add_argument("--peers", type=Path, help="a Python with the other routers")
    parser.add_argument("--only", choices=("agreement", "speed", "large"))
    parser.add_argument("--seed", type=int, default=0, help="for the stops that are compared")
    args, targets = parser.parse_args(), Targets()
    with tempfile.TemporaryDirectory() as folder:
        maps, work = args.data / "osm_small", Path(folder)
        if args.only in (None, "agreement") and args.peers:
            agreement(maps, work, targets, args.peers, args.seed)
        if args.only in (None, "speed"):
            speed(maps, work, targets)
        if args.only in (None, "large"):
            large(work, targets)
    print(f"peak memory: {peak_mb():.0f} MB")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
