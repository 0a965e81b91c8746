"""Time the file readers on real feeds and maps, and at the limits.

usage: python benchmarks/importers.py DATA_FOLDER

DATA_FOLDER holds gtfs_jp_rural/ and osm_small/. Exits 1 if a target is missed.
"""

import argparse
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import osmium

from konsai.formats.area_file import load_area
from konsai.formats.importers.straight_line import point_at
from konsai.formats.requests.any_file import load_requests
from konsai.model.area import Area
from konsai.model.errors import InputError

FEEDS = {
    "gtfs.1037.nanmokumura_com.zip": 56,
    "town_asahi_gtfs.zip": 102,
    "citytoyamayatsuogtfs20190415.zip": 152,
}
EXTRACTS = ("north-bayreuth.osm.gz", "andorra.osm.pbf")


class Figure(NamedTuple):
    job: str
    measured: str
    target: str = ""
    met: bool = True


def run_import(work: Path, *arguments: str | Path) -> tuple[float, Area]:
    """The whole command's seconds, and the area that it wrote."""
    out = Path(tempfile.mkdtemp(dir=work))
    command = [sys.executable, "-m", "konsai_services", "import", *arguments, "--out", out]
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.perf_counter() - began
    (out / "area.json").replace(work / "area.json")
    return seconds, load_area(work / "area.json")


def feeds(data: Path, work: Path) -> Iterator[Figure]:
    for name, expected in FEEDS.items():
        seconds, area = run_import(work, "gtfs", data / "gtfs_jp_rural" / name)
        stops = len(area.stops)
        yield Figure(
            name, f"{stops} stops, {seconds:.1f} s", f"{expected} stops", stops == expected
        )


def write_stops_on_streets(extract: Path, count: int, path: Path) -> None:
    ways = osmium.FileProcessor(extract).with_locations()
    streets = ways.with_filter(osmium.filter.TagFilter(("highway", "residential")))
    corners = sorted({(n.lat, n.lon) for way in streets if way.is_way() for n in way.nodes})
    rows = [
        f"s{i},{lat},{lon}" for i, (lat, lon) in enumerate(random.Random(0).sample(corners, count))
    ]
    path.write_text("\n".join(["id,lat,lon", *rows]))


def describe_roads(area: Area) -> str:
    seconds, metres = area.travel.duration_s, area.travel.distance_m
    points = [point_at(stop.lat, stop.lon) for stop in area.stops]
    pairs = [(i, j) for i in range(len(points)) for j in range(i) if metres[i][j] > 1000]
    speed = statistics.median(3.6 * metres[i][j] / seconds[i][j] for i, j in pairs)
    detour = statistics.median(metres[i][j] / math.dist(points[i], points[j]) for i, j in pairs)
    uneven = statistics.mean(seconds[i][j] != seconds[j][i] for i, j in pairs)
    return f"{speed:.0f} km/h, {detour:.2f} x straight, {uneven:.0%} differ by direction"


def maps(data: Path, work: Path) -> Iterator[Figure]:
    stops = work / "stops.csv"
    for name in EXTRACTS:
        extract = data / "osm_small" / name
        write_stops_on_streets(extract, 150, stops)
        seconds, area = run_import(work, "csv", stops, "--roads", extract)
        yield Figure(f"{name}, 150 stops", f"{seconds:.1f} s", "30 s", seconds <= 30)
        yield Figure("  median trip over 1 km", describe_roads(area))
    write_stops_on_streets(extract, 2000, stops)
    seconds, _ = run_import(work, "csv", stops, "--roads", extract)
    yield Figure(f"{name}, 2,000 stops", f"{seconds:.1f} s")
    seconds, _ = run_import(work, "csv", stops)
    yield Figure("straight lines, 2,000 stops", f"{seconds:.1f} s")


def limits(work: Path) -> Iterator[Figure]:
    """Reads the 2,000-stop area that `maps` left."""
    began = time.perf_counter()
    area = load_area(work / "area.json")
    seconds = time.perf_counter() - began
    size = (work / "area.json").stat().st_size / 2**20
    yield Figure(f"load 2,000 stops ({size:.0f} MiB)", f"{seconds:.1f} s", "5 s", seconds <= 5)
    for job, rows, stop in (
        ("read 5,000 CSV rows", 5000, "s"),
        ("refuse 500,000 rows on one date", 500_000, "s"),
        ("list 5,000 rows with unknown stops", 5000, "stop "),
    ):
        lines = (f"{stop}{1 + i % 1999},s0,2030/4/1 9:{i % 60:02}\n" for i in range(rows))
        (work / "requests.csv").write_text("from,to,pickup_earliest\n" + "".join(lines))
        began = time.perf_counter()
        with suppress(InputError):
            load_requests(work / "requests.csv", area)
        seconds = time.perf_counter() - began
        yield Figure(job, f"{seconds:.1f} s", "5 s", seconds <= 5)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="holds gtfs_jp_rural/ and osm_small/")
    data, missed = parser.parse_args().data, False
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for figures in (feeds(data, work), maps(data, work), limits(work)):
            for job, measured, target, met in figures:
                verdict = f"target {target}: {'met' if met else 'MISSED'}" if target else ""
                print(f"{job:38} {measured:20} {verdict}".rstrip(), flush=True)
                missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
