"""How long the office waits for a search, with 3,000 riders and a year of days.

Each time is a whole HTTP call, from sending it to having read the answer.
"""

import argparse
import datetime as dt
import statistics
import sys
import time
from pathlib import Path

from benchmarks.targets import Targets
from benchmarks.year import RIDERS, Year, running_year

_CALLS = 20
_MOST_MS = 100


def searches(year: Year) -> dict[str, str]:
    regular, rare = year.riders[0], year.riders[-1]
    month = f"from={year.last - dt.timedelta(days=30)}&to={year.last}"
    return {
        "Riders, by one letter": "riders?q=み&limit=8",
        "Riders, by a number": f"riders?q={rare['phone'].replace('-', '')}",
        "Riders, all of them": "riders",
        "The most frequent rider's page": f"riders/{regular['id']}/trips",
        "Requests, by that rider": f"requests?rider={regular['id']}",
        "Requests, by a reading": f"requests?q={regular['kana']}",
        "Requests, by part of a number": "requests?q=0012",
        "Requests, by a word that nearly all have": "requests?q=見本",
        "Requests, of a month": f"requests?{month}",
        "Requests, with no condition": "requests",
        "Whom to ring": "ring",
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds data/; see docs/benchmarks.md")
    targets = Targets()
    with running_year(parser.parse_args().data) as year:
        print(f"{RIDERS:,} riders and {year.requests:,} requests, {year.first} to {year.last}")
        for label, route in searches(year).items():
            times = []
            for _ in range(_CALLS):
                began = time.perf_counter()
                answer = year.deployment.operator.get(f"/areas/{year.area}/{route}")
                times.append((time.perf_counter() - began) * 1000)
            lists = (v for v in answer.raise_for_status().json().values() if isinstance(v, list))
            about = f"{sum(map(len, lists))} found, first {times[0]:.0f} ms, median"
            targets.at_most(f"{label}: {about}", statistics.median(times), _MOST_MS, "ms")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
