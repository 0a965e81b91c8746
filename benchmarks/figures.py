"""A year's report over HTTP, as JSON and as a workbook: python -m benchmarks.figures DATA"""

import datetime as dt
import sys
import time
from pathlib import Path

from benchmarks.targets import Targets
from benchmarks.year import DAYS, Year, running_year
from konsai.messaging.store import keys

_MOST_S, _REPEATS = 2, 5


def _seconds(year: Year, route: str) -> float:
    period = {"from": str(year.first), "to": str(year.last)}
    began = time.perf_counter()
    year.deployment.operator.get(f"/areas/{year.area}/{route}", params=period).raise_for_status()
    return time.perf_counter() - began


def _forget_counts(year: Year) -> None:
    """As just after an upgrade, before the dates have been counted in the background."""
    dates = (year.first + dt.timedelta(days=days) for days in range(DAYS))
    with year.deployment.redis() as client:
        client.delete(*(keys.COUNTS.of(year.area, date) for date in dates))


def main(data: Path) -> int:
    targets = Targets()
    with running_year(data) as year:
        print(
            f"{DAYS} stored dates with {year.requests:,} requests and {len(year.riders):,} riders"
        )
        _forget_counts(year)
        print(f"Counting every date from its records, once: {_seconds(year, 'statistics'):.3g} s")
        for label, route in (("JSON", "statistics"), ("Workbook", "statistics.xlsx")):
            slowest = max(_seconds(year, route) for _ in range(_REPEATS))
            targets.at_most(f"{label}, slowest of {_REPEATS}", slowest, _MOST_S, "s")
        report = year.deployment.operator.get(f"/areas/{year.area}/statistics").json()
    passengers, each_day = report["total"]["passengers"], report["days"][-1]["passengers"]
    is_whole = 0 < passengers == DAYS * each_day
    targets.hold("Passengers", f"{passengers:,}", f"{DAYS} times the day's {each_day}", is_whole)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
