"""Plan quality and speed against the published optima, insertion, OR-Tools and VROOM.

python -m benchmarks.fleet FOLDER [--only PART ...] [--plot FILE]
"""

import argparse
import sys
from pathlib import Path
from statistics import fmean, median

from benchmarks import days, peers, villages
from benchmarks.play import DIAGRAM_ALONE, INSERTION, KONSAI, Run, percentile, play
from benchmarks.targets import Targets, peak_mb
from benchmarks.verify import faults_in, peer_result
from konsai.planning.options import Options
from konsai.problem.network import Network

METHODS = {"insertion": INSERTION, "diagram": DIAGRAM_ALONE, "diagram and search": KONSAI}
PARTS = ("large", "quality", "peers", "speed")
GUIDED_S = 10
# OR-Tools solves the day so far at this many evenly spaced bookings.
RESOLVES = 7


class Benchmark:
    def __init__(self, folder: Path) -> None:
        self.folder, self.targets, self.optima = folder, Targets(), days.optima(folder)
        self.ahead = {name: days.instance(folder, name) for name in self.optima}
        self.ahead["nanmoku-plain"] = villages.village(folder, "nanmoku-plain")
        self.faults: list[str] = []
        self.gaps: dict[str, list[tuple[int, float, bool]]] = {}
        self.speeds: list[tuple[int, float, float]] = []
        self._runs: dict[tuple[str, str, Options], Run] = {}

    def run(self, demand: days.Demand, order: str = "file order", options: Options = KONSAI) -> Run:
        key = demand.name, order, options
        if key not in self._runs:
            run = self._runs[key] = play(demand, options)
            self.faults += [f"{demand.name}, {order}: {f}" for f in faults_in(demand, run.result)]
        return self._runs[key]

    def large(self) -> None:
        demand = days.large_day()
        run = self.run(demand)
        print(
            f"\n{demand.name}: {run.rejected} rejected, {run.km:.0f} km, "
            f"{run.seconds:.0f} s in all; "
            f"99th percentile {percentile(run.decision_ms, 0.99):.0f} ms"
        )
        self.targets.at_most("Ten times the size, median", run.median_ms, 20, "ms")
        self.targets.at_most("Ten times the size, peak memory", peak_mb(), 1000, "MB")

    def quality(self) -> None:
        ahead = [self.ahead[name] for name in self.optima]
        orders = {
            "file order": ahead,
            "shuffled": [days.shuffled(demand) for demand in ahead],
            "same day": [days.same_day(self.folder, demand) for demand in ahead],
        }
        print("\n| Booked | Method | Served | Days serving all | Their gap | Median | 99th pct |")
        totals = {}
        for order, demands in orders.items():
            for method, options in METHODS.items():
                runs = {demand.name: self.run(demand, order, options) for demand in demands}
                gaps = [
                    (len(run.decision_ms), 100 * (run.km / self.optima[name] - 1), not run.rejected)
                    for name, run in runs.items()
                ]
                self.gaps.setdefault(method, gaps)
                whole = [gap for _, gap, all_served in gaps if all_served]
                times = [ms for run in runs.values() for ms in run.decision_ms]
                served = 100 * (1 - sum(run.rejected for run in runs.values()) / len(times))
                totals[order, method] = served, fmean(whole)
                print(
                    f"| {order} | {method} | {served:.2f}% | {len(whole)} | {fmean(whole):.2f}% "
                    f"| {median(times):.2f} ms | {percentile(times, 0.99):.1f} ms |",
                    flush=True,
                )
        for order in ("file order", "shuffled"):
            served, gap = totals[order, "diagram and search"]
            self.targets.hold(f"Served, {order}", f"{served:.2f}%", "at least 99.7", served >= 99.7)
            self.targets.at_most(f"Mean gap, {order}", gap, 1.5, "%")
            longest = max(self.run(d, order).seconds for d in orders[order] if len(d.lines) == 96)
            self.targets.at_most(f"A 96-request day, {order}", longest, 8, "s")

    def peers(self) -> None:
        print(f"\n| Day | Optimum | {' | '.join(METHODS)} | OR-Tools | VROOM |")
        for name in ("a4-48", "a8-96", "b8-96", "nanmoku-plain"):
            demand = self.ahead[name]
            problem = peers.Problem(demand, Network(demand.area))
            solved = [
                peer_result(demand, problem, peers.or_tools(problem, s)) for s in (0, GUIDED_S)
            ]
            self.faults += [
                f"{name}, OR-Tools: {fault}" for _, faults in solved for fault in faults
            ]
            best = min(
                (r.summary for r, _ in solved), key=lambda s: (s.rejected, s.vehicle_distance_m)
            )
            vroom, faults = peer_result(demand, problem, peers.vroom(problem))
            ours = [
                self.run(demand, options=options).result.summary for options in METHODS.values()
            ]
            cells = [
                f"{s.vehicle_distance_m / 1000:.1f}"
                + (f", {s.rejected} unserved" if s.rejected else "")
                for s in (*ours, best, vroom.summary)
            ]
            too_long = sum(" s late" in fault for fault in faults)
            self.faults += [f"{name}, VROOM: {fault}" for fault in faults if " s late" not in fault]
            row = " | ".join([name, str(self.optima.get(name, "")), *cells])
            print(f"| {row}, {too_long} rides too long |")
        beaten = not ours[-1].rejected and ours[-1].vehicle_distance_m < best.vehicle_distance_m
        self.targets.hold(name, f"{cells[-3]} km", f"all served, below {cells[-2]}", beaten)

    def speed(self) -> None:
        print("\n| Day | Konsai, median | 99th percentile | OR-Tools, median | Times faster |")
        slowest = 0.0
        for demand in (d for d in self.ahead.values() if len(d.lines) >= 48):
            count, network, run = len(demand.lines), Network(demand.area), self.run(demand)
            sizes = [round(count * (2 * i + 1) / (2 * RESOLVES)) for i in range(RESOLVES)]
            theirs = 1000 * median(
                peers.or_tools(peers.Problem(demand, network, k)).seconds for k in sizes
            )
            self.speeds.append((count, run.median_ms, theirs))
            tail = percentile(run.decision_ms, 0.99)
            slowest = max(slowest, tail)
            print(
                f"| {demand.name} | {run.median_ms:.2f} ms | {tail:.0f} ms | {theirs:.0f} ms "
                f"| {theirs / run.median_ms:.0f} |",
                flush=True,
            )
        ratios = [theirs / ours for _, ours, theirs in self.speeds]
        figure = f"{min(ratios):.0f} on the worst day, {median(ratios):.0f} on the median one"
        self.targets.hold("Times faster than OR-Tools", figure, "at least 100", min(ratios) >= 100)
        self.targets.at_most("99th percentile, on the worst day", slowest, 250, "ms")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds data/; see docs/benchmarks.md")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="needs quality and speed")
    args = parser.parse_args()
    if not (args.folder / days.CORDEAU).is_dir():
        parser.error(f"{args.folder / days.CORDEAU} is not there; see docs/benchmarks.md")

    benchmark = Benchmark(args.folder)
    # The large day is first, so that the peak in memory is its own.
    for part in (part for part in PARTS if part in args.only):
        getattr(benchmark, part)()
    print(*benchmark.faults, sep="\n")
    benchmark.targets.at_most("Broken rules, in every result", len(benchmark.faults), 0, "found")
    if args.plot:
        from benchmarks.fleet_plot import draw

        draw(args.plot, benchmark.gaps, benchmark.speeds)
    return benchmark.targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
