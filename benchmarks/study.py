"""The link-level model against its time targets, or every reading of it against Table 6.

python -m benchmarks.study [--readings]
"""

import argparse
import json
import resource
import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import get_args

from benchmarks.targets import Targets, peak_mb
from konsai.formats.scenario_file import load_scenario
from konsai.study import published
from konsai.study.coalitions import fcfs_orders
from konsai.study.model import LinkModel
from konsai.study.satiation import Count, Curve, Satiation

RUNS = 5
EN_ROUTE_TARGET_S = 0.5
STUDY_TARGET_S = 20


def time_the_study(targets: Targets) -> None:
    """Each run is a new process, so that Graphillion's caches start empty."""
    whole, en_route = [], []
    for _ in range(RUNS):
        began = perf_counter()
        output = subprocess.check_output(
            [Path(sys.executable).with_name("konsai"), "study", "--json"]
        )
        whole.append(perf_counter() - began)
        en_route.append(json.loads(output)["en_route"]["Fb"])
    figures = [
        (
            f"JOIN + eq. 2 search for Fb, {label} (paper: {sum(theirs['Fb']):.0f} s)",
            median(run[key]["join_s"] + run[key]["search_s"] for run in en_route),
            EN_ROUTE_TARGET_S,
        )
        for key, label, theirs in (
            ("reduced", "with reduction", published.REDUCED_SECONDS),
            ("full", "without reduction", published.FULL_SECONDS),
        )
    ]
    figures.append(("konsai study --json, start-up included", median(whole), STUDY_TARGET_S))
    print(f"Median of {RUNS} runs")
    for label, seconds, target in figures:
        targets.at_most(label, seconds, target, "s")
    print(f"Peak memory: {peak_mb(resource.RUSAGE_CHILDREN):.0f} MB")


def rank_the_readings() -> None:
    paper, switch = load_scenario(), (True, False)
    readings = [
        Satiation.parse(dict(zip(Satiation.model_fields, values, strict=True)))
        for values in product(get_args(Curve), get_args(Count), switch, switch, switch)
    ]
    for picks_from in ("all", "least_distance"):
        scores = {}
        for reading in readings:
            scenario = paper.model_copy(
                update={"satiation": reading, "fcfs_picks_from": picks_from}
            )
            scores[reading] = published.table_6_agreement(fcfs_orders(LinkModel(scenario)))
        print(f"\nfcfs_picks_from = {picks_from}")
        print(
            "rows  distances  extra orders  " + "".join(map("{:18}".format, Satiation.model_fields))
        )
        for reading in sorted(readings, key=lambda r: (-scores[r].rows, scores[r].extra_orders)):
            rows, distances, extra = scores[reading]
            values = "".join(f"{value!s:18}" for _, value in reading).rstrip()
            mark = "  <- the paper's scenario" * (reading == paper.satiation)
            print(f"{rows:4}  {distances:9}  {extra:12}  {values}{mark}")
        tally = Counter(score.rows for score in scores.values())
        print("Readings by rows matched:", dict(sorted(tally.items(), reverse=True)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", action="store_true", help="rank the readings of satiation")
    if parser.parse_args().readings:
        rank_the_readings()
        return 0
    targets = Targets()
    time_the_study(targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
