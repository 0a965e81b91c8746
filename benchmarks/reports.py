"""How long a driver's report takes to be taken in, replanning included.

python -m benchmarks.reports FOLDER
"""

import argparse
import statistics
import sys
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from benchmarks import days, villages
from benchmarks.play import percentile
from benchmarks.targets import Targets
from konsai import Dispatcher, NothingToCancelError, Report, Request, UnknownRequestError
from konsai.uneven import UnevenDrivers

SPREAD, SEEDS = 0.2, 3
SETTINGS = {"no reserves": {}, "as a new area": {"travel_spread": SPREAD, "idle": "return"}}


class TimedDispatcher(Dispatcher):
    def __init__(self, demand: days.Demand, report_ms: list[float]) -> None:
        super().__init__(demand.area)
        self._report_ms = report_ms

    def report(self, vehicle_id: str, report: Report) -> None:
        started = perf_counter()
        super().report(vehicle_id, report)
        self._report_ms.append((perf_counter() - started) * 1000)


def drive(demand: days.Demand, seed: int, report_ms: list[float]) -> None:
    dispatcher = TimedDispatcher(demand, report_ms)
    drivers = UnevenDrivers(dispatcher, SPREAD, seed=seed)
    for line in sorted(demand.lines, key=lambda line: line.placed_at):
        drivers.drive_until(line.placed_at)
        if isinstance(line, Request):
            dispatcher.book(line)
        else:
            with suppress(NothingToCancelError, UnknownRequestError):
                dispatcher.cancel(line.cancel, line.placed_at)
    drivers.drive_until()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    folder, targets = parser.parse_args().folder, Targets()
    for label, settings in SETTINGS.items():
        report_ms: list[float] = []
        for name in ("nanmoku", "asahi"):
            demand = villages.village(folder, name)
            for seed in range(SEEDS):
                drive(
                    demand._replace(area=demand.area.model_copy(update=settings)), seed, report_ms
                )
        print(f"{label}: {len(report_ms)} reports, the slowest {max(report_ms):.3g} ms")
        targets.at_most(f"  {label}, median", statistics.median(report_ms), 2, "ms")
        targets.at_most(f"  {label}, 99th percentile", percentile(report_ms, 0.99), 30, "ms")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
