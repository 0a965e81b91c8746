"""Time the importers and the file readers at their limits.

usage: python -m benchmarks.importers

It makes its own files. Exits 1 if a target is missed.
"""

import math
import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

from benchmarks.targets import Targets, peak_mb
from konsai.formats.area_file import load_area
from konsai.formats.requests.any_file import load_requests
from konsai.model.errors import InputError
from konsai.model.timetable import call_time

LINES, STOPS_A_LINE, TRIPS_A_LINE, POINTS_A_HOP = 40, 50, 140, 20


def import_seconds(work: Path, *arguments: str | Path, status: int = 0) -> float:
    """The whole command's processor time."""
    command = [sys.executable, "-m", "konsai_services", "import", *arguments, "--out", work]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode != status:
        sys.exit(run.stderr)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def write_large_feed(path: Path) -> None:
    """Winding lines that fan out from one town, with stops 500 m apart."""
    tables = {
        "agency": ["agency_timezone", "Asia/Tokyo"],
        "calendar_dates": ["service_id,date,exception_type", "once,20900401,1"],
        "stops": ["stop_id,stop_lat,stop_lon"],
        "shapes": ["shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon"],
        "trips": ["trip_id,service_id,shape_id"],
        "stop_times": ["trip_id,stop_sequence,stop_id,departure_time"],
    }
    for line in range(LINES):
        for point in range(STOPS_A_LINE * POINTS_A_HOP):
            angle = math.tau * line / LINES + math.sin(point / 8) / (point + 50)
            lat, lon = 36 + point * math.sin(angle) / 4500, 138 + point * math.cos(angle) / 3600
            tables["shapes"].append(f"{line},{point},{lat:.6f},{lon:.6f}")
            if point % POINTS_A_HOP == 1:
                tables["stops"].append(f"{line}-{point // POINTS_A_HOP},{lat:.6f},{lon:.6f}")
        for trip in range(TRIPS_A_LINE):
            tables["trips"].append(f"{line}-{trip},once,{line}")
            tables["stop_times"] += (
                f"{line}-{trip},{stop},{line}-{stop},{call_time(60 * (300 + 7 * trip + stop))}:00"
                for stop in range(STOPS_A_LINE)
            )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(lines))


def feeds(work: Path, targets: Targets) -> None:
    feed = work / "feed.zip"
    write_large_feed(feed)
    label = f"a feed of 2,000 stops and {LINES * STOPS_A_LINE * TRIPS_A_LINE:,} calls"
    targets.at_most(label, import_seconds(work, "gtfs", feed), 30, "s")
    targets.at_most(
        "  with --timetable", import_seconds(work, "gtfs", feed, "--timetable"), 30, "s"
    )
    print(f"  most memory: {peak_mb(resource.RUSAGE_CHILDREN):.0f} MB")
    with (
        zipfile.ZipFile(feed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("stops.txt", "w") as file,
    ):
        for _ in range(1024):
            file.write(b" " * 2**20)
    seconds = import_seconds(work, "gtfs", feed, status=2)
    targets.at_most("refuse a zip that unpacks to 1 GiB", seconds, 5, "s")


def stops(work: Path, targets: Targets) -> None:
    draw = random.Random(0).uniform
    rows = (f"s{i},{draw(36, 36.2):.6f},{draw(138, 138.2):.6f}\n" for i in range(2000))
    (work / "stops.csv").write_text("id,lat,lon\n" + "".join(rows))
    seconds = import_seconds(work, "csv", work / "stops.csv")
    targets.at_most("a table of 2,000 stops", seconds, 30, "s")


def limits(work: Path, targets: Targets) -> None:
    """Reads the area that `stops` left."""
    began = time.process_time()
    area = load_area(work / "area.json")
    size = (work / "area.json").stat().st_size / 2**20
    targets.at_most(f"load 2,000 stops ({size:.0f} MiB)", time.process_time() - began, 5, "s")
    for job, rows, stop in (
        ("read 5,000 CSV rows", 5000, "s"),
        ("refuse 500,000 rows on one date", 500_000, "s"),
        ("list 5,000 rows with unknown stops", 5000, "stop "),
    ):
        lines = (f"{stop}{1 + i % 1999},s0,2030/4/1 9:{i % 60:02}\n" for i in range(rows))
        (work / "requests.csv").write_text("from,to,pickup_earliest\n" + "".join(lines))
        began = time.process_time()
        with suppress(InputError):
            load_requests(work / "requests.csv", area)
        targets.at_most(job, time.process_time() - began, 5, "s")


def main() -> int:
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for measure in (feeds, stops, limits):
            measure(Path(folder), targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
