"""One day in the true world, with the dispatcher's record checked after every command.

For a long run: python -m tests.planning.true_run COMMANDS [FIRST_SEED]
"""

import sys
from collections import Counter
from contextlib import suppress
from itertools import count, pairwise
from random import Random

from konsai import NothingToCancelError
from konsai.planning.day import Day
from konsai.planning.options import Budget, Options
from konsai.planning.storage.records import result_of
from konsai.problem.network import Network
from tests.planning.plain_area import epoch
from tests.planning.random_run import check_progress_follows_from_the_facts
from tests.planning.samples import DATE
from tests.planning.true_world import CLOSES, OPENS, World, random_area, random_request

_BUDGETS = [Budget(3_000, 1_000, 1_000), Budget(300, 300, 200), Budget(0, 0, 0)]


class TrueRun:
    def __init__(self, seed):
        self.random = random = Random(seed)
        self.network = Network(random_area(random))
        self.options = Options(effort=random.choice([0, 20]), budget=random.choice(_BUDGETS))
        self.day = Day(self.network, DATE, self.options)
        self.world = World(random, self.network, self._report)
        self.seen, self.delivered, self.booked_ahead = self.world.seen, {}, []
        self.has_same_day_news = random.random() < 0.6
        for i in range(random.randint(4, 14)):
            same_day = self.has_same_day_news and random.random() < 0.4
            placed = random.randint(OPENS, CLOSES - 3600) if same_day else 0
            self.world.schedule(
                placed, self._book, random_request(random, f"r{i}", placed or OPENS)
            )

    def play(self):
        """Returns how often each kind of thing happened."""
        self.world.run()
        result = _ended(self.day)
        self._check(result)
        self._check_equals_the_truth(result)
        self._check_storing(result)
        if not self.has_same_day_news:
            self._check_another_order(result)
        return self.seen

    def _book(self, request):
        self.world.requests[request.id] = request
        self.booked_ahead.append(request)
        accepted = self.day.book(request, self.world.now).status == "accepted"
        if accepted:
            self.day.improve()
        if accepted and self.has_same_day_news and self.random.random() < 0.15:
            self.world.schedule(self.random.randint(OPENS, CLOSES), self._cancel, request.id)
        self._after_a_command()

    def _cancel(self, name):
        with suppress(NothingToCancelError):
            self.day.cancel(name, self.world.now)
            self.world.cancelled.add(name)
            self.seen["cancelled"] += 1
        self._after_a_command()

    def _report(self, vehicle, report):
        self.seen["late"] += epoch(report.time) < self.world.now
        self.seen["twice"] += report.id in self.delivered
        self.delivered[report.id] = vehicle, report
        self.day.report(vehicle, report, self.world.now)
        self._after_a_command()

    def _after_a_command(self):
        self.seen["commands"] += 1
        result = self.day.result()
        self._check(result)
        check_progress_follows_from_the_facts(self.day.fleet)
        self.world.send_routes(result.routes)

    def _check(self, result):
        rides = {}
        for route in result.routes:
            assert all(a.time <= b.time for a, b in pairwise(route.visits))
            for visit in route.visits:
                if visit.action in ("pickup", "dropoff"):
                    rides.setdefault((visit.request, visit.leg), []).append((route.vehicle, visit))
        for decision in result.decisions:
            legs = [rides.get((decision.request, i), []) for i in range(len(decision.legs or ()))]
            for leg, visits in zip(decision.legs or (), legs, strict=True):
                actions = [visit.action for _, visit in visits]
                if leg.state in ("cancelled", "no_show"):
                    assert not actions
                elif leg.state == "unserved":
                    assert actions in ([], ["pickup"])
                else:
                    assert actions == ["pickup", "dropoff"], "whoever boards is dropped off"
                    assert visits[0][0] == visits[1][0]
            times = [visit.time for visits in legs for _, visit in visits]
            assert times == sorted(times), "no leg begins before the last one has ended"
        for route in result.routes:
            self._check_seats(route, rides)
        self._check_reports_are_on_record(rides)

    def _check_seats(self, route, rides):
        capacity = next(d.capacity for d in self.world.drivers if d.id == route.vehicle)
        load = Counter()
        for visit in route.visits:
            ride = rides.get((visit.request, visit.leg), ())
            if visit.action in ("pickup", "dropoff") and len(ride) == 2:
                amounts = self.world.requests[visit.request].amounts
                (load.update if visit.action == "pickup" else load.subtract)(amounts)
                if visit.action == "pickup" and epoch(visit.time) > self.world.now:
                    assert all(load[kind] <= capacity[kind] for kind in amounts), "sold twice"

    def _check_reports_are_on_record(self, rides):
        withdrawn = {report.report for _, report in self.delivered.values()}
        misled = {
            self.delivered[slip][1].request
            for slip in self.world.slips - withdrawn
            if slip in self.delivered
        }
        for vehicle, report in self.delivered.values():
            is_true = report.id not in self.world.slips and report.request not in misled
            if report.type == "served" and report.request and is_true:
                on_record = [
                    (van, v.action, v.time) for van, v in rides[report.request, report.leg]
                ]
                assert (vehicle, report.action, report.time) in on_record

    def _check_equals_the_truth(self, result):
        world, record = self.world, _record(result)
        for driver in world.drivers:
            # Nobody can know of a silent driver's last moves before a breakdown that never ends.
            reported_only = _record(result, reported_only=True)
            assert (reported_only if driver.broken else record).get(driver.id, []) == driver.truth
        unknowable = {visit[2] for d in world.drivers if d.broken for visit in record.get(d.id, ())}
        for decision in result.decisions:
            for i, leg in enumerate(decision.legs or ()):
                truth, name = world.riders.get((decision.request, i)), decision.request
                holder = next((d for d in world.drivers if (name, i) in d.aboard), None)
                if holder:
                    assert holder.broken
                    assert leg.state == "unserved" or name in unknowable
                elif truth:
                    assert leg.state == truth
                elif name not in unknowable:
                    missed = "no_show" if (name, i) in world.not_found else "unserved"
                    assert leg.state == missed or (
                        name in world.cancelled and leg.state == "cancelled"
                    )
                self.seen[f"ended {leg.state}"] += 1
        self.seen.update(visit.action for route in result.routes for visit in route.visits)
        paying = {
            (m.request.id, leg) for c in self.day.coalitions() for m in c.members for leg in m.legs
        }
        assert {leg for leg in paying if leg[0] not in unknowable} <= world.riders.keys()

    def _check_storing(self, result):
        check_progress_follows_from_the_facts(self.day.fleet)
        records = self.day.take_changes().records
        assert result_of(records) == result
        assert Day.restore(self.network, DATE, records, {}, self.options).result() == result

    def _check_another_order(self, result):
        day = Day(self.network, DATE, self.options)
        for request in self.booked_ahead:
            if day.book(request, OPENS - 3600).status == "accepted":
                day.improve()
        for vehicle, report in self.random.sample(self.world.sent, len(self.world.sent)):
            day.report(vehicle, report, epoch(report.time))
            self.seen["commands"] += 1
        assert _record(_ended(day), reported_only=True) == _record(result, reported_only=True)


def _ended(day):
    while (time := day.next_change_at()) is not None:
        day.advance(time)
    return day.result()


def _record(result, *, reported_only=False):
    return {
        route.vehicle: visits
        for route in result.routes
        if (
            visits := [
                (epoch(visit.time), visit.action, visit.request, visit.leg, visit.stop)
                for visit in route.visits
                if visit.action in ("pickup", "dropoff")
                and (visit.reported == "served" or not reported_only)
            ]
        )
    }


def main(commands, first_seed=0):
    seen = Counter()
    for seed in count(first_seed):
        try:
            seen += TrueRun(seed).play()
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        if seen["commands"] >= commands:
            print(f"seeds {first_seed} to {seed}:", dict(sorted(seen.items())))
            return


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
