"""How long one decision takes, on ordinary days and on the diagram's worst ones.

python -m benchmarks.decisions FOLDER
"""

import argparse
import sys
from pathlib import Path

from benchmarks import days, villages
from benchmarks.play import Run, percentile, play
from benchmarks.targets import Targets, peak_mb
from benchmarks.verify import faults_in


def checked_run(demand: days.Demand, targets: Targets) -> Run:
    run = play(demand)
    exact = sum(decision.exact for decision in run.result.decisions)
    print(
        f"\n{demand.name}: {len(run.decision_ms)} requests, {run.rejected} rejected, "
        f"{exact} exact, {run.km:.1f} km, {run.seconds:.1f} s in all"
    )
    targets.at_most("  broken rules", len(faults_in(demand, run.result)), 0, "found")
    return run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    folder, targets = parser.parse_args().folder, Targets()

    ordinary, hard = [], [days.all_day_parcels()]
    if (folder / days.CORDEAU).is_dir():
        ordinary = [days.instance(folder, "a8-96"), days.instance(folder, "b8-96")]
        hard.append(days.instance(folder, "pr11"))
    else:
        print(f"{folder / days.CORDEAU} is not there, so its days are not played.")
    if villages.has_village(folder, "nanmoku"):
        ordinary.append(villages.village(folder, "nanmoku"))
    for demand in ordinary:
        run = checked_run(demand, targets)
        targets.at_most(f"  {demand.name}, median", run.median_ms, 5, "ms")
        targets.at_most(
            f"  {demand.name}, 99th percentile", percentile(run.decision_ms, 0.99), 100, "ms"
        )
    for demand in hard:
        run = checked_run(demand, targets)
        print(f"  median {run.median_ms:.3g} ms")
        targets.at_most(f"  {demand.name}, slowest", max(run.decision_ms), 1000, "ms")
    targets.at_most("\nPeak memory over all these days", peak_mb(), 500, "MB")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
