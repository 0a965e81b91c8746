"""Prints days as a release's planner stored them. It runs in that release's checkout."""

import json
from base64 import b64encode
from random import Random

from konsai.planning.day import Day
from konsai.planning.options import Options
from tests.planning.plain_area import epoch
from tests.planning.random_run import RandomRun
from tests.planning.samples import DATE

DAYS = 40
_STEPS = ["report"] * 8 + ["advance"] * 5 + ["book"] * 3 + ["cancel", "improve", "book_an_offer"]


def stored_day(seed):
    random, run = Random(seed), RandomRun(seed)
    # The default work budget, since that is what the days are restored with.
    run.options = Options(effort=30, seed=seed)
    run.day = Day(run.network, DATE, run.options)
    middle = _STEPS + ["edit"] * (seed % 4 == 0)
    steps = ["book"] * 12 + random.choices(middle, k=random.randint(15, 45))
    for step in steps:
        getattr(run, step)(random.getrandbits(32))
        run.check()
    return {
        "seed": seed,
        "area": run.network.area.model_dump(mode="json", exclude_unset=True),
        "date": DATE.isoformat(),
        "now": epoch(run.now),
        "records": {key: record.decode() for key, record in run.records.items()},
        "diagrams": {vehicle: b64encode(data).decode() for vehicle, data in run.diagrams.items()},
        "reports": [
            {"vehicle": vehicle, "report": report.model_dump(mode="json", exclude_none=True)}
            for vehicle, report in run.reports
        ],
        "result": run.result.to_json(),
    }


def is_worth_keeping(day):
    """Half run, with several reports, and small."""
    states = [leg["state"] for d in day["result"]["decisions"] for leg in d.get("legs", ())]
    half_run = len(states) >= 4 and {"planned", "aboard"} & set(states) and len(set(states)) > 2
    return half_run and len(day["reports"]) >= 6 and len(str(day["diagrams"])) < 8000


if __name__ == "__main__":
    days = filter(is_worth_keeping, map(stored_day, range(100 * DAYS)))
    print(json.dumps([next(days) for _ in range(DAYS)]))
