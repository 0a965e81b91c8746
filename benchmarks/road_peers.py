"""Metres between points by other routers. `roads.py` runs this under a Python that has them.

usage: python benchmarks/road_peers.py ROUTER EXTRACT < points.json > metres.json

Points are [latitude, longitude]. It imports nothing of Konsai's.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

Points = list[list[float]]
Metres = list[list[float | None]]


def by_osrm(extract: Path, points: Points) -> Metres:
    """With OSRM's own profile for cars, as it comes."""
    import osrm

    home = Path(osrm.__file__).parent

    def run(tool: str, *arguments: str | Path) -> None:
        subprocess.run([home / "bin" / tool, *arguments], check=True, stdout=subprocess.DEVNULL)

    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copy(extract, folder))
        run("osrm-extract", "-p", home / "share/profiles/car.lua", copy)
        graph = next(Path(folder).glob("*.osrm.ebg")).with_suffix("")
        run("osrm-contract", graph)
        engine = osrm.OSRM(storage_config=str(graph), use_shared_memory=False)
        places = [(lon, lat) for lat, lon in points]
        table = engine.Table(osrm.TableParameters(coordinates=places, annotations=["distance"]))
        return [list(row) for row in table["distances"]]


def by_valhalla(extract: Path, points: Points) -> Metres:
    """With Valhalla's costing for cars, as it comes."""
    import valhalla

    with tempfile.TemporaryDirectory() as folder:
        config = valhalla.get_config(tile_extract="", tile_dir=folder)
        config["service_limits"]["auto"]["max_matrix_location_pairs"] = len(points) ** 2
        file = Path(folder, "config.json")
        file.write_text(json.dumps(config))
        build = Path(valhalla.__file__).parent / "bin/valhalla_build_tiles"
        subprocess.run([build, "-c", file, extract], check=True, capture_output=True)
        places = [{"lat": lat, "lon": lon} for lat, lon in points]
        table = valhalla.Actor(config).matrix(
            {"sources": places, "targets": places, "costing": "auto"}
        )
        rows = table["sources_to_targets"]
        return [[cell["distance"] and 1000 * cell["distance"] for cell in row] for row in rows]


def by_routx(extract: Path, points: Points) -> Metres:
    """It has no search from one point to many, so each pair is a search of its own."""
    import routx

    graph = routx.Graph()
    graph.add_from_osm_file(extract, routx.OsmProfile.CAR)
    finder = routx.KDTree.build(graph)
    nodes = [finder.find_nearest_node(*point).id for point in points]
    at = {node.id: (node.lat, node.lon) for node in graph.values()}

    def metres(start: int, end: int) -> float | None:
        route = graph.find_route(start, end)
        km = sum(routx.earth_distance(*at[a], *at[b]) for a, b in pairwise(route))
        return 1000 * km if route else None

    return [[metres(start, end) for end in nodes] for start in nodes]


if __name__ == "__main__":
    began = time.perf_counter()
    found = {"osrm": by_osrm, "valhalla": by_valhalla, "routx": by_routx}[sys.argv[1]](
        Path(sys.argv[2]), json.load(sys.stdin)
    )
    json.dump({"metres": found, "seconds": time.perf_counter() - began}, sys.stdout)
