"""Limits missed on roads that vary by 20%, with reserves and with padded travel times.

python -m benchmarks.reserves FOLDER [--seeds N] [--targets-only] [--plot FILE]
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from benchmarks import days, reserves_plot, villages
from benchmarks.targets import Targets
from benchmarks.uneven_days import drive, padded, with_spread

TRUE_SPREAD, USUAL_PAD = 0.2, 1.2
SPREADS, PADS = (0.1, TRUE_SPREAD, 0.3), (1, USUAL_PAD, 1.35)
VILLAGES = ("nanmoku", "asahi")
RESERVES, PADDING = "travel_spread", "padding"

Runs = list[tuple[days.Demand, int]]


def measure(runs: Runs, method: str, setting: float) -> Counter[str]:
    told = with_spread if method == RESERVES else padded
    counts = Counter[str]()
    for demand, seed in runs:
        counts += drive(demand, told(demand.area, setting), TRUE_SPREAD, seed)
    figures = (
        f"{counts['accepted']} of {counts['requests']}",
        f"{counts['missed']} of {counts['legs']} ({missed_percent(counts):.1f}%)",
        *(f"{counts[name] / len(runs):.1f}" for name in ("moves", "next stops")),
        f"{counts['metres'] / 1000 / len(runs):.0f}",
    )
    print(f"| {method} {setting:g} | {' | '.join(figures)} |", flush=True)
    return counts


def missed_percent(counts: Counter[str]) -> float:
    """A leg that was accepted and never served counts as missed."""
    return 100 * (counts["missed"] + counts["unserved"]) / (counts["legs"] + counts["unserved"])


def compare(name: str, runs: Runs, targets: Targets, *, curves: bool) -> reserves_plot.Curves:
    print(f"\n{name}, {len(runs)} days")
    print("| Planner | Accepted | Legs missing a limit | Moves | Next stops changed | km |")
    settings = {RESERVES: SPREADS, PADDING: PADS}
    if not curves:
        settings = {RESERVES: (TRUE_SPREAD,), PADDING: (USUAL_PAD,)}
    found = {
        method: {setting: measure(runs, method, setting) for setting in tried}
        for method, tried in settings.items()
    }
    ours, theirs = found[RESERVES][TRUE_SPREAD], found[PADDING][USUAL_PAD]
    targets.at_most(f"{name}, legs missing a limit", missed_percent(ours), 1, "%")
    least = theirs["accepted"]
    met = ours["accepted"] >= least
    targets.hold(f"{name}, accepted", str(ours["accepted"]), f"padding's {least}", met)
    return {
        method: {s: (100 * c["accepted"] / c["requests"], missed_percent(c)) for s, c in by.items()}
        for method, by in found.items()
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    parser.add_argument("--seeds", type=int, default=3, help="days driven for each village")
    parser.add_argument("--targets-only", action="store_true", help="no other spread or padding")
    parser.add_argument("--plot", type=Path)
    args, targets = parser.parse_args(), Targets()

    sets: dict[str, Runs] = {}
    if all(villages.has_village(args.folder, name) for name in VILLAGES):
        ready = [villages.village(args.folder, name) for name in VILLAGES]
        sets["Nanmoku and Asahi"] = [(day, seed) for day in ready for seed in range(args.seeds)]
    else:
        print(f"{args.folder} lacks the villages, so only generated days are driven.")
    sets["Generated villages"] = [(days.rural_day(100 + n), n) for n in range(2 * args.seeds)]
    panels = {
        name: compare(name, runs, targets, curves=not args.targets_only)
        for name, runs in sets.items()
    }
    if args.plot:
        reserves_plot.draw(args.plot, panels)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
