"""The live services under load, on Kafka and on the embedded default.

    python -m benchmarks.live [--release REVISION | --release-command PATH]
        latency, the highest rate beside a release's, and twice that rate
    python -m benchmarks.live --day DIR [--check PROGRAM]
        DIR's area.json and requests.jsonl, booked live and compared with `simulate --effort 0`

It starts its own servers on loopback, and every phase ends by itself.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.live_day import compare_day
from benchmarks.live_load import A_DAY, Load, Phase, percentile_ms
from benchmarks.live_rate import highest_rate
from benchmarks.live_usage import memory_of, stored_bytes
from benchmarks.release_build import installed_release
from benchmarks.targets import Targets
from konsai_services.embedded.local_stack.service_process import KONSAI
from tests.integration.brokers import running_brokers
from tests.integration.deployments import REPLAYING, Deployment, Embedded, OnKafka

AREAS = 50
QUIET_RATE, BUSY_RATE = 10, 100
MEDIAN_MS, P99_MS = 50, 300
TIMES_THE_RELEASE = 1.5
OVERLOAD_SHARE, OVERLOAD_WITHIN_S = 0.8, 1
MEMORY_GROWTH = 1.15
# One key makes every call.
_VARIABLES = {"KONSAI_RATE_LIMIT": "100000"}
_WARMING_RATE = 70
_TRIES = 2
_SAMPLE = 100


@contextmanager
def deployed(
    bus: str, variables: dict[str, str], konsai: Sequence[str] = KONSAI
) -> Iterator[Deployment]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="konsai-")))
        if bus == "embedded":
            deployment = Embedded(folder, variables, konsai)
        else:
            brokers = stack.enter_context(running_brokers(folder))
            deployment = OnKafka(folder, brokers, variables, konsai)
        yield stack.enter_context(deployment).up()


class Trials:
    """Tries rates on one deployment, and keeps the last phase at each."""

    def __init__(self, deployment: Deployment, name: str, seconds: float) -> None:
        self.load = Load(deployment, AREAS)
        self.phases: dict[int, Phase] = {}
        self._name, self._seconds = name, seconds
        # Until each area has filled a date, days are emptier and bookings cheaper than later.
        self.load.run(_WARMING_RATE, AREAS * A_DAY / _WARMING_RATE)

    def holds(self, rate: int) -> bool:
        """A rate gets a second try, so that one stall of the machine does not settle it."""
        if rate in self.phases:
            return self.phases[rate].decision_ms(99) < P99_MS
        for _ in range(_TRIES):
            phase = self.phases[rate] = self.load.run(rate, self._seconds, P99_MS / 1000)
            print(f"  {self._name} at {rate} a second: {_latencies(phase)}", flush=True)
            if phase.decision_ms(99) < P99_MS:
                return True
        return False

    def highest(self) -> int:
        rate = highest_rate(self.holds, BUSY_RATE)
        if rate:
            print(f"  {self._name} at {rate} a second: {_processor_time(self.phases[rate])}")
        return rate


def under_load(bus: str, args: argparse.Namespace, targets: Targets) -> None:
    variables = _VARIABLES | ({} if args.effort is None else {"KONSAI_EFFORT": str(args.effort)})
    with deployed(bus, variables, args.release_command) as deployment:
        released = Trials(deployment, f"{bus}, the release", args.seconds).highest()
    with deployed(bus, variables) as deployment:
        trials = Trials(deployment, f"{bus}, this code", args.seconds)
        load = trials.load
        _hold_latency(bus, load.run(QUIET_RATE, args.seconds), targets)
        trials.holds(BUSY_RATE)
        _hold_latency(bus, trials.phases[BUSY_RATE], targets)
        memory, decided_early = memory_of(deployment), load.decided

        rate = trials.highest()
        times = f", {rate / released:.2f} times" if released else ""
        figure = f"{rate} a second beside the release's {released}{times}"
        faster = released > 0 and rate >= TIMES_THE_RELEASE * released
        targets.hold(f"{bus}, the highest rate", figure, f"{TIMES_THE_RELEASE} times", faster)
        overloaded = memory
        if rate:
            # The first third brings the connections and queues to their size under overload.
            onset = load.run(2 * rate, args.seconds)
            overloaded = memory_of(deployment)
            _hold_overload(bus, onset.joined(load.run(2 * rate, 2 * args.seconds)), rate, targets)

        for name, last in memory_of(deployment).items():
            for span, first in (
                (f"from {decided_early:,} bookings to {load.decided:,}", memory[name]),
                ("during the overload", overloaded[name]),
            ):
                label, figure = (
                    f"{bus}, {name}, {span}",
                    f"{first / 1e6:.0f} to {last / 1e6:.0f} MB",
                )
                flat = last <= MEMORY_GROWTH * first
                targets.hold(label, figure, f"within {MEMORY_GROWTH - 1:.0%}", flat)
        print(f"{bus}, Redis: {stored_bytes(deployment) / load.decided / 1e3:.1f} kB a booking")
        for label, count in (
            (f"accepted and not in a plan, on {_SAMPLE} dates", load.missing(_SAMPLE)),
            (f"refused and yet stored, of {_SAMPLE}", load.refused_but_stored(_SAMPLE)),
        ):
            targets.hold(f"{bus}, {label}", str(count), "0", count == 0)


def _hold_latency(bus: str, phase: Phase, targets: Targets) -> None:
    quick = phase.decision_ms(50) <= MEDIAN_MS and phase.decision_ms(99) <= P99_MS
    label = f"{bus}, {phase.rate} a second"
    targets.hold(label, _latencies(phase), f"{MEDIAN_MS} and {P99_MS} ms", quick)


def _hold_overload(bus: str, phase: Phase, highest: int, targets: Targets) -> None:
    label = f"{bus}, offered {phase.rate} a second"
    in_time = phase.decided_within(OVERLOAD_WITHIN_S) / phase.seconds
    figure = f"{in_time:.0f} a second, {in_time / highest:.0%} of the highest rate"
    enough = in_time >= OVERLOAD_SHARE * highest
    targets.hold(
        f"{label}, decided within {OVERLOAD_WITHIN_S} s", figure, f"{OVERLOAD_SHARE:.0%}", enough
    )
    if phase.refusals_s:
        label_of_refusals = f"{label}, 99th percentile of {len(phase.refusals_s):,} refusals"
        targets.at_most(label_of_refusals, percentile_ms(phase.refusals_s, 99), P99_MS, "ms")
    neither = phase.sent - len(phase.decisions_s) - len(phase.refusals_s)
    targets.hold(f"{label}, neither decided nor refused", str(neither), "0", neither == 0)


def _latencies(phase: Phase) -> str:
    median, p99 = phase.decision_ms(50), phase.decision_ms(99)
    return f"median {median:.0f} ms, 99th percentile {p99:.0f} ms, of {phase.sent:,}"


def _processor_time(phase: Phase) -> str:
    each_ms = {name: 1000 * seconds / phase.sent for name, seconds in phase.processor_s.items()}
    parts = ", ".join(f"{name} {ms:.1f}" for name, ms in each_ms.items())
    return f"{sum(each_ms.values()):.1f} ms of processor time a booking ({parts})"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--on", choices=["kafka", "embedded"], help="default: both")
    parser.add_argument("--seconds", type=float, default=8, help="of each trial of a rate")
    parser.add_argument("--effort", type=int, help="of the fleet search; default: the service's")
    release = parser.add_mutually_exclusive_group()
    release.add_argument("--release", default="9263f09", metavar="REVISION", help="of this clone")
    release.add_argument("--release-command", nargs=1, metavar="PATH", help="another `konsai`")
    parser.add_argument("--day", type=Path, metavar="DIR")
    parser.add_argument("--check", type=Path, metavar="PROGRAM", help="gets AREA REQUESTS RESULT")
    args, targets = parser.parse_args(), Targets()
    if not (args.day or args.release_command):
        args.release_command = installed_release(args.release)
    for bus in [args.on] if args.on else ["kafka", "embedded"]:
        if args.day:
            with deployed(bus, REPLAYING) as deployment:
                compare_day(deployment, bus, args.day, args.check, targets)
        else:
            under_load(bus, args, targets)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
