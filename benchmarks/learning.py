"""What four weeks of reports teach, on roads that are really 25% slower than stated.

python -m benchmarks.learning FOLDER [--seed N] [--only PART]
"""

import argparse
import datetime as dt
import sys
import time
from pathlib import Path
from random import Random

from benchmarks import days, villages
from benchmarks.tapping import HABITS, drives_as_tapped
from benchmarks.targets import Targets
from konsai import Area, Dispatcher
from konsai.figures.road_times.findings import Findings
from konsai.figures.road_times.learning import learn
from konsai.planning.state.fleet import Fleet
from konsai.problem.network import Network
from konsai.simulation import Player
from konsai.uneven import UnevenDrivers

SLOWNESS, SPREAD, SLOW_STOP_S = 1.25, 0.2, 240
DATES = [dt.date(2030, 4, 1) + dt.timedelta(7 * week + n) for week in range(4) for n in range(5)]
VILLAGES = ("nanmoku", "asahi")


def four_weeks(demand: days.Demand, area: Area, seed: int) -> dict[dt.date, Fleet]:
    """Five days a week, each with four in five of the demand's requests."""
    fleets = {}
    for date in DATES:
        rng = Random(f"{seed} {date}")
        dispatcher = Dispatcher(area, effort=0)
        drivers = UnevenDrivers(dispatcher, SPREAD, slowness=SLOWNESS, seed=rng.getrandbits(32))
        requests = [request for request in demand.requests if rng.random() < 0.8]
        Player(area, dispatcher, drivers).play_to_the_end(requests)
        fleets[date] = max((day.fleet for day in dispatcher.days()), key=lambda f: len(f.bookings))
    return fleets


def learned(area: Area, fleets: dict[dt.date, Fleet], habit: str) -> tuple[Findings, float]:
    """With the processor time that the fitting took."""
    rng, network = Random(habit), Network(area)
    drives = {date: drives_as_tapped(fleet, HABITS[habit], rng) for date, fleet in fleets.items()}
    started = time.process_time()
    return learn(network, drives), time.process_time() - started


def hold(targets: Targets, name: str, found: Findings, slow_stops: list[str]) -> None:
    proposal = found.proposal
    if proposal is None:
        targets.hold(name, f"{found.drives_needed} more drives needed", "a proposal", False)
        return
    named = {s.stop: (s.approach_s, s.exit_s) for s in proposal.slow_stops}
    figure = (
        f"factor {proposal.travel_factor}, spread {proposal.travel_spread}, "
        f"slow stops {named or 'none'}, from {found.drives} drives"
    )
    errors = proposal.travel_factor - SLOWNESS, proposal.travel_spread - SPREAD
    met = all(round(abs(error), 2) <= 0.03 for error in errors) and list(named) == slow_stops
    targets.hold(name, figure, "both within 0.03, and the right stops", met)


def with_each_habit(demand: days.Demand, seed: int, targets: Targets) -> None:
    fleets, slowest_s = four_weeks(demand, demand.area, seed), 0.0
    for habit in HABITS:
        found, took_s = learned(demand.area, fleets, habit)
        hold(targets, f"{demand.name}. {habit}", found, [])
        slowest_s = max(slowest_s, took_s)
    print(f"The slowest fit took {slowest_s:.2f} s of processor time.")


def after_accepting(demand: days.Demand, seed: int, targets: Targets) -> None:
    area = demand.area.model_copy(update={"travel_factor": SLOWNESS, "travel_spread": SPREAD})
    fleets = four_weeks(demand, area, seed)
    for habit in list(HABITS)[:2]:
        hold(targets, f"After accepting. {habit}", learned(area, fleets, habit)[0], [])


def with_a_slow_stop(demand: days.Demand, seed: int, targets: Targets) -> None:
    ends = [leg.destination for request in demand.requests for leg in request.legs]
    busiest, area = max(sorted(set(ends)), key=ends.count), demand.area
    slowed = {"approach_s": SLOW_STOP_S}
    stops = [stop.model_copy(update=slowed) if stop.id == busiest else stop for stop in area.stops]
    fleets = four_weeks(demand, area.model_copy(update={"stops": stops}), seed)
    for habit in list(HABITS)[:2]:
        name = f"Stop {busiest} {SLOW_STOP_S} s slower to reach. {habit}"
        hold(targets, name, learned(area, fleets, habit)[0], [busiest])


PARTS = {
    **dict.fromkeys((*VILLAGES, "generated"), with_each_habit),
    "accepted": after_accepting,
    "slow-stop": with_a_slow_stop,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=PARTS)
    args, targets = parser.parse_args(), Targets()
    for part in [args.only] if args.only else PARTS:
        if part not in VILLAGES:
            PARTS[part](days.rural_day(args.seed), args.seed, targets)
        elif villages.has_village(args.folder, part):
            PARTS[part](villages.village(args.folder, part), args.seed, targets)
        else:
            print(f"{args.folder} has no {part}.")
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
