"""How long a season of 200 days takes with 300 people and 3 vans, and whether it repeats.

python -m benchmarks.season FOLDER
"""

import argparse
import sys
from pathlib import Path
from time import process_time

import psutil

from benchmarks import villages
from benchmarks.targets import Targets
from konsai import example, load_area
from konsai.planning.options import Options
from konsai.season.experiment import Experiment, plan_of
from konsai.season.playing import Trial, Village, play
from konsai.season.setups import Setup

DAYS, SETTLED_DAYS, REPEATED_DAYS, COMPARED_DAYS = 200, 50, 20, 14
SETUPS = (Setup(3), Setup(3, "fcfs"), Setup(3, steering=True, buses=True))


def measure(village: Village, setup: Setup, targets: Targets) -> None:
    trial, held, process = Trial(setup, 0, {}), list[int](), psutil.Process()
    began = process_time()
    run = play(village, trial, lambda: held.append(process.memory_info().rss))
    seconds = process_time() - began
    print(f"\n{setup.name}: {run.total.requests:,} requests, {max(held) / 2**20:.0f} MB")
    targets.at_most(f"  {setup.name}, processor time", seconds, 120, "s")
    growth = (max(held) - max(held[:SETTLED_DAYS])) / 2**20
    targets.at_most(f"  {setup.name}, growth after day {SETTLED_DAYS}", growth, 10, "MB")
    again = play(village._replace(dates=village.dates[:REPEATED_DAYS]), trial)
    differing = sum(a != b for a, b in zip(again.days, run.days, strict=False))
    targets.at_most(f"  {setup.name}, of {REPEATED_DAYS} played again", differing, 0, "differ")


def beside_the_dispatchers_own_effort(village: Village, targets: Targets) -> None:
    """The wills are fixed, so that both meet the same requests."""
    trial, dates = Trial(Setup(3), 0, {"gain": 0, "loss": 0}), village.dates[:COMPARED_DAYS]
    print(f"\n{COMPARED_DAYS} days under SO")
    metres = []
    for name, options in (("a season's", village.options), ("the dispatcher's", Options())):
        began = process_time()
        total = play(village._replace(dates=dates, options=options), trial).total
        metres.append(total.vehicle_distance_m / total.accepted)
        print(
            f"  With {name} effort: {total.rejected} of {total.requests} rejected, "
            f"{metres[-1] / 1000:.2f} km for each served, {process_time() - began:.1f} s"
        )
    targets.at_most("  They differ in distance by", 100 * abs(metres[0] / metres[1] - 1), 5, "%")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    args, targets = parser.parse_args(), Targets()
    if (feed := args.folder / villages.FEEDS["nanmoku"]).exists():
        area = villages.feed_area(feed, timetable=True)
    else:
        print(f"{feed} is not there, so the example village is played.")
        area = load_area(example.AREA)
    village = plan_of(area, Experiment(people=300, days=DAYS)).village
    for setup in SETUPS:
        measure(village, setup, targets)
    beside_the_dispatchers_own_effort(village, targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
