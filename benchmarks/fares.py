"""Fares against their targets for time, error and honest intervals, on generated villages.

python -m benchmarks.fares [--quick] [--day FOLDER]...
"""

import argparse
import sys
from pathlib import Path
from statistics import fmean, median
from time import process_time
from typing import Any

from benchmarks.targets import Targets, peak_mb
from konsai import simulate
from konsai.fares.shapley import FareBudget, coalition_fares
from konsai.formats.area_file import load_area
from konsai.formats.requests.any_file import load_numbered_requests
from tests.fares.villages import generated, one_way

EXACT_TARGET_S = 1
LARGE_TARGET_S = 2
ERROR_TARGET = 0.03
COVERAGE_TARGET = (0.92, 0.98)


def price(seeds: int, passengers: int, parcels: int, **layout: Any) -> tuple[float, float, bool]:
    """Prints a row, and returns the worst time, the worst error and whether all were exact."""
    seconds, errors, exact = [], [], 0
    for seed in range(seeds):
        network, coalition = generated(seed, passengers, parcels, **layout)
        started = process_time()
        fares = coalition_fares(network, coalition)
        seconds.append(process_time() - started)
        errors.append(max(fare.error for fare in fares) / fmean(fare.share for fare in fares))
        exact += fares[0].method == "exact"
    print(
        f"{passengers:3} passengers, {parcels:3} parcels: exact {exact}/{seeds}; "
        f"CPU median {median(seconds):.3f} s, worst {max(seconds):.3f} s; "
        f"largest error median {median(errors):.1%}, worst {max(errors):.1%} of the mean share"
    )
    return max(seconds), max(errors), exact == seeds


def coverage(seeds: int) -> float:
    """How often a sampled interval holds the exact share."""
    held = []
    for seed in range(seeds):
        network, coalition = generated(seed, passengers=10, parcels=3)
        exact = coalition_fares(network, coalition, budget=FareBudget(exact_above_ten=10**10))
        sampled = coalition_fares(network, coalition, seed, budget=FareBudget(exact_above_ten=0))
        assert exact[0].method == "exact"
        held += [abs(a.share - b.share) <= b.error for a, b in zip(exact, sampled, strict=True)]
    print(f"Intervals on {seeds} coalitions of 13 held {sum(held)} of {len(held)} exact shares")
    return fmean(held)


def time_day(folder: Path) -> None:
    area = load_area(folder / "area.json")
    lines = list(load_numbered_requests(folder / "requests.jsonl", area).values())
    started = process_time()
    simulate(area, lines, fares=False)
    planned = process_time()
    fares = simulate(area, lines).fares or []
    added = process_time() - planned - (planned - started)
    error = max(fare.error for fare in fares) / fmean(fare.share for fare in fares)
    exact = sum(fare.method == "exact" for fare in fares)
    print(
        f"{folder.name}: {len(fares)} fares, {exact} exact, add {added:.1f} s of CPU; "
        f"largest error {error:.1%}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer villages")
    parser.add_argument(
        "--day", type=Path, action="append", default=[], help="also price this day's folder"
    )
    args = parser.parse_args()
    seeds, targets = 2 if args.quick else 5, Targets()

    seconds, _, exact = price(4 * seeds, 10, 0)
    targets.hold("  10 passengers, exact", "all" if exact else "not all", "all", exact)
    targets.at_most("  10 passengers, slowest", seconds, EXACT_TARGET_S, "s")
    price(seeds, 5, 5)
    price(seeds, 0, 10)
    price(seeds, 16, 0)
    for side_m in (5000, 3000):
        seconds, _, exact = price(2 * seeds, 40, 0, rider=one_way, side_m=side_m)
        label = f"  40 one-way passengers in {side_m} m"
        targets.hold(f"{label}, exact", "all" if exact else "not all", "all", exact)
        targets.at_most(f"{label}, slowest", seconds, LARGE_TARGET_S, "s")
    price(seeds, 20, 2)
    for passengers in (20, 15):
        seconds, error, _ = price(seeds, passengers, 30 - passengers)
        label = f"  {passengers} passengers in 30 requests"
        targets.at_most(f"{label}, slowest", seconds, LARGE_TARGET_S, "s")
        targets.hold(
            f"{label}, largest error",
            f"{error:.1%}",
            f"under {ERROR_TARGET:.0%}",
            error < ERROR_TARGET,
        )
    price(1, 20, 30, side_m=2000)
    price(1, 10, 120, side_m=500)
    low, high = COVERAGE_TARGET
    held = coverage(10 * seeds)
    targets.hold("  Shares held", f"{held:.1%}", f"{low:.0%} to {high:.0%}", low <= held <= high)
    for folder in args.day:
        time_day(folder)
    print(f"Peak memory: {peak_mb():.0f} MB")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
