"""`make soak`: kills and pauses every part of a deployment under traffic, and audits it."""

import argparse
import logging
import random
import shutil
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from tests.soak.run import soak


def main():
    parser = argparse.ArgumentParser("python -m tests.soak", description=__doc__)
    parser.add_argument("--faults", type=int, default=300)
    parser.add_argument("--areas", type=int, default=8)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    parser.add_argument("--effort", type=int, default=0, help="the fleet search's; 0 is none")
    args = parser.parse_args()
    if args.faults < 1 or args.areas < 1:
        parser.error("--faults and --areas must be at least 1")
    # The offices retry, and their Kafka client would report every try.
    logging.getLogger("aiokafka").setLevel(logging.CRITICAL)
    folder, began = Path(tempfile.mkdtemp(prefix="konsai-soak-")), time.monotonic()
    print(f"Seed {args.seed}. If the run fails, its logs and data stay in {folder}")
    outcome = soak(folder, **vars(args), say=partial(print, flush=True))
    shutil.rmtree(folder)

    print(f"\nPassed in {(time.monotonic() - began) / 60:.1f} minutes.")
    for part in sorted({part for part, _ in outcome.faults}):
        kills, pauses = outcome.faults[part, "kill"], outcome.faults[part, "pause"]
        print(f"  {part:20}{kills:4} kills{pauses:4} pauses")
    print(", ".join(f"{count:,} {name}" for name, count in sorted(outcome.totals.items())))
    times = outcome.recoveries_s
    print(
        f"Recovered from all {len(times)} bursts: in {statistics.median(times):.1f} s at the "
        f"median, and {max(times):.1f} s at most."
    )


if __name__ == "__main__":
    main()
