"""A day on which anything may happen next, checked after every step."""

from contextlib import suppress
from datetime import timedelta
from random import Random

from konsai import Area, InputError, NothingToCancelError, Report
from konsai import _kernel as kernel
from konsai.model.errors import BrokenBookingsError
from konsai.model.resolve import resolve_request
from konsai.model.standing import Standing
from konsai.planning.commands import ChangeBooking, Remove
from konsai.planning.day import Day
from konsai.planning.options import Budget, Options
from konsai.planning.reports.progress import progress_of
from konsai.planning.storage.records import result_of
from konsai.problem.network import Network
from tests.planning.plain_area import PlainArea, epoch
from tests.planning.random_days import OPENS, STOPS, RandomDay
from tests.planning.random_edits import VEHICLES, edited
from tests.planning.rules import broken_rules
from tests.planning.samples import DATE

BUDGETS = [Budget(20_000, 5_000, 2_000), Budget(300, 300, 200), Budget(0, 0, 0)]
_REPORTS = ["served"] * 5 + ["departed", "delayed"] * 3 + ["no_show", "broke_down", "resumed"] * 2
_REPORTS += ["undelivered", "withdrawn"]


def untimed(result):
    decisions = [d.model_copy(update={"elapsed_ms": 0}) for d in result.decisions]
    return result.model_copy(update={"decisions": decisions}).to_json()


def check_progress_follows_from_the_facts(fleet):
    """It is kept up a few vehicles at a time, and must be what the whole day gives afresh."""
    histories = [van.history for van in fleet.vans.values()]
    afresh = progress_of(fleet.network, histories, fleet.bookings, fleet.now)
    assert afresh.vehicles == {name: van.progress for name, van in fleet.vans.items()}
    assert afresh.legs == {name: booking.legs for name, booking in fleet.bookings.items()}


class RandomRun:
    """Each step takes a seed. Once the day is stored and restored, the copy gets every step too."""

    def __init__(self, seed):
        random = Random(seed)
        width = random.choice([3, 8])
        self.source = RandomDay(random, steps=50, width=width, vans=3, quickest_road=0)
        roads = {"idle": ["stay", "return"][seed % 2], "travel_spread": 0.2 * (seed % 5 == 0)}
        self.source.area = self.source.area.model_copy(update=roads)
        self.network = Network(self.source.area)
        self.options = Options(effort=30, seed=seed, budget=random.choice(BUDGETS))
        self.day, self.copy = Day(self.network, DATE, self.options), None
        self.now, self.upset_at = OPENS - timedelta(minutes=5), None
        self.requests, self.reports, self.records, self.diagrams = [], [], {}, {}
        self.upset = set()
        """The vehicles that the last step gave cause to let someone down."""
        self.changed = None
        """The request that the last step changed."""
        self.announced, self.result = {}, self.day.result()

    def _do(self, command):
        outcome = command(self.day)
        if self.copy:
            command(self.copy)
        return outcome

    def _random(self, seed):
        self.source.random = Random(seed)
        return self.source.random

    def book(self, seed):
        self._random(seed)
        with suppress(InputError):  # It names a stop that an edit removed.
            request = resolve_request(self.network.area, self.source.request(self.now))
            self.requests.append(request)
            self._do(lambda day: day.book(request, epoch(self.now)))

    def book_an_offer(self, seed):
        random = self._random(seed)
        try:
            request = resolve_request(self.network.area, self.source.request(self.now))
        except InputError:
            return
        times = self._do(lambda day: day.availability(request, epoch(self.now))).times
        if times:
            offer = request.model_copy(update={"legs": random.choice(times[:12]).legs})
            self.requests.append(offer)
            assert self._do(lambda day: day.book(offer, epoch(self.now))).status == "accepted"

    def cancel(self, seed):
        accepted = [d for d in self.result.decisions if d.legs]
        if not accepted:
            return
        decision = self._random(seed).choice(accepted)
        try:
            after = self._do(lambda day: day.cancel(decision.request, epoch(self.now)))
        except NothingToCancelError:
            after = decision
        assert all(leg.state != "planned" for leg in after.legs)

    def drop_the_return(self, seed):
        trips = [d for d in self.result.decisions if len(d.legs or ()) > 1]
        if trips:
            before = self._random(seed).choice(trips)
            self._expect_a_correction(before.request)
            with suppress(NothingToCancelError):
                after = self._do(lambda day: day.cancel(before.request, epoch(self.now), 1))
                assert after.legs[0].state == before.legs[0].state
                assert all(leg.state != "planned" for leg in after.legs[1:])

    def change(self, seed):
        """Some of its legs, its load or its pin. An alternative that is offered is then taken."""
        random = self._random(seed)
        if not self.requests:
            return
        old, other = random.choice(self.requests), self.source.request(self.now)
        first, later = random.randrange(len(old.legs)), timedelta(seconds=self.source.span(-4, 8))
        update = random.choice(
            [
                {"legs": old.legs[:first] + [_moved(leg, later) for leg in old.legs[first:]]},
                {"legs": [_moved(old.legs[0], later), *old.legs[1:]]},
                {"legs": (old.legs[:first] + other.legs)[:3]},
                {"legs": old.legs[: first + 1]},
                {"load": other.load, "kind": other.kind},
                {"vehicle": random.choice([None, *VEHICLES])},
            ]
        )
        new = old.model_copy(update=update | {"placed_at": None})
        with suppress(InputError):  # It names a stop or a vehicle that an edit removed.
            refused = self._change_to(
                resolve_request(self.network.area, new), random.random() < 0.3
            )
            if refused and refused.alternatives:
                offer = new.model_copy(update={"legs": random.choice(refused.alternatives).legs})
                assert self._change_to(resolve_request(self.network.area, offer), True) is None

    def _change_to(self, new, reinstating):
        """The refusal, if there is one."""
        command, place = ChangeBooking(new, reinstating=reinstating), self._place_of(new.id)
        old, was = self.requests[place], self.result.decisions[place]
        self._expect_a_correction(new.id)
        decision = self._do(lambda day: day.handle(command, epoch(self.now))).decision
        if decision.status == "rejected":
            assert self.day.result() == self.result
            assert not self.day.take_changes().records
            return decision
        for leg, progress in enumerate(was.legs or ()):
            stays = old.legs[: leg + 1] == new.legs[: leg + 1]
            assert stays or progress.state not in ("aboard", "done", "undelivered")
            if (
                stays
                and old.kind == new.kind
                and all(each.state != "cancelled" for each in was.legs[: leg + 1])
            ):
                assert decision.promised[leg] == was.promised[leg]
        if new.vehicle not in (None, old.vehicle) and decision.legs[-1].state == "planned":
            left_for = self.day.fleet.bookings[new.id].pending == ()
            assert decision.vehicle == new.vehicle or left_for
        self.requests[place], self.changed = new, new.id
        return None

    def move_to_another_date(self, seed):
        waiting = [d for d in self.result.decisions if _has_not_begun(d)]
        if waiting:
            self.changed = self._random(seed).choice(waiting).request
            self._expect_a_correction(self.changed)
            self._do(lambda day: day.handle(Remove(self.changed), epoch(self.now)))
            del self.requests[self._place_of(self.changed)]

    def repeat_a_booking(self, seed):
        """Today's request of a standing booking that began a week ago."""
        self._random(seed)
        request, week = self.source.request(self.now), timedelta(days=-7)
        first = request.model_copy(update={"legs": [_moved(leg, week) for leg in request.legs]})
        standing = Standing(id=request.id, request=first, days=["mon"])
        with suppress(InputError):
            today = resolve_request(self.network.area, standing.request_on(self.network.area, DATE))
            assert today.legs == resolve_request(self.network.area, request).legs
            self.requests.append(today)
            self._do(lambda day: day.book(today, epoch(self.now)))

    def _expect_a_correction(self, name):
        """A van that has only left for a pickup may have been assumed to go on with the rider."""
        for route in self.result.routes:
            if any(
                visit.request == name and visit.reported == "departed" for visit in route.visits
            ):
                self.upset_at, self.upset = epoch(self.now), self._linked_to(route.vehicle)

    def _place_of(self, name):
        return [request.id for request in self.requests].index(name)

    def advance(self, seed):
        self._random(seed)
        self.now += timedelta(seconds=self.source.span(0, 6))
        self._do(lambda day: day.advance(epoch(self.now)))

    def improve(self, _):
        self._do(lambda day: day.improve())

    def report(self, seed):
        """Mostly about a visit near the present, and sometimes late, vague or far off the plan."""
        random = self._random(seed)
        visits = [(route.vehicle, visit) for route in self.result.routes for visit in route.visits]
        visits.sort(key=lambda entry: abs(entry[1].time - self.now))
        kind, ago = random.choice(_REPORTS), random.choice([0, 0, self.source.span(0, 8)])
        fields = {
            "id": f"{len(self.reports)}",
            "type": kind,
            "time": self.now - timedelta(seconds=ago),
        }
        vehicle = random.choice(VEHICLES)
        if visits and random.random() < 0.85:
            owner, visit = random.choice(visits[: random.choice([2, 4, 99])])
            vehicle = owner if random.random() < 0.85 else vehicle
            action = "pickup" if visit.action == "skipped" else visit.action
            fields |= {"request": visit.request, "leg": visit.leg, "action": action}
            for name in ("request", "leg", "action"):
                fields[name] = fields[name] if random.random() < 0.85 else None
        if kind == "withdrawn":
            taken_back = random.choice(self.reports or [(vehicle, None)])
            vehicle, fields["report"] = taken_back[0], taken_back[1] and taken_back[1].id
        if kind == "delayed":
            fields["delay_s"] = self.source.span(0, random.choice([2, 10, 100]))
        with suppress(InputError):
            self.reports.append((vehicle, Report.parse(fields)))
            try:
                self._do(lambda day: day.report(*self.reports[-1], epoch(self.now)))
                self.upset_at, self.upset = epoch(self.now), self._linked_to(vehicle)
            except InputError:
                self.reports.pop()
                assert self.day.result() == self.result

    def _linked_to(self, vehicle):
        """One driver's word can overrule what was assumed of any vehicle sent to the same rider."""
        named = {name: van.history.requests for name, van in self.day.fleet.vans.items()}
        linked = {vehicle}
        for _ in named:
            linked |= {
                name for name in named if any(named[name] & named[other] for other in linked)
            }
        return linked

    def repeat_a_report(self, seed):
        if self.reports:
            again = self._random(seed).choice(self.reports)
            self._do(lambda day: day.report(*again, epoch(self.now)))
            assert self.day.result() == self.result

    def edit(self, seed):
        random = self._random(seed)
        try:
            network = Network(Area.parse(edited(self.source, self.network.area, STOPS)))
        except InputError:
            return
        force = random.random() < 0.5
        try:
            self._do(lambda day: day.change_area(network, epoch(self.now), force))
        except BrokenBookingsError as error:
            assert error.requests and not force
            assert self.day.result() == self.result
            return
        self.network, self.upset_at, self.upset = network, epoch(self.now), set(VEHICLES)
        for before, after in zip(self.result.decisions, self.day.result().decisions, strict=True):
            stays = _in_trouble(before) or before.vehicle == after.vehicle
            assert force or (stays and _is_no_worse(before, after))

    def edit_nothing(self, _):
        self._do(lambda day: day.change_area(self.network, epoch(self.now)))
        # Any edit is a reason to try again for those who are late or unserved.
        assert self.day.result() == self.result or any(map(_in_trouble, self.result.decisions))

    def restore(self, seed):
        diagrams = self._random(seed).choice(
            [self.diagrams, self.diagrams, {}, {v: data[:-3] for v, data in self.diagrams.items()}]
        )
        restored = Day.restore(self.network, DATE, self.records, diagrams, self.options)
        restored.advance(epoch(self.now))
        assert restored.result() == self.result
        if diagrams is self.diagrams:
            self.copy = restored
        else:
            self.day, self.copy = restored, None

    def check(self):
        self._do(lambda day: day.advance(epoch(self.now)))
        area, before, result = self.network.area, self.result, self.day.result()
        was_edited = area is not self.source.area
        faults = broken_rules(area, DATE, self.requests, result, self.upset_at, was_edited)
        assert not faults, faults
        decisions = {decision.request: decision for decision in result.decisions}
        for was in (decision for decision in before.decisions if decision.request != self.changed):
            now, pin = decisions[was.request], self.requests[self._place_of(was.request)].vehicle
            assert pin != was.vehicle or now.vehicle == was.vehicle or self.upset
            assert (was.promised, was.quote, was.reason) == (now.promised, now.quote, now.reason)
            # Only a driver's word can show that a cancelled leg was ridden after all.
            assert was.status == now.status or now.status == "cancelled" or self.upset
            if self.upset.isdisjoint([was.vehicle, now.vehicle]) and not self._is_split(was):
                assert _is_no_worse(was, now)
        if not self.upset:
            self._check_no_diversion(before, result)
        self._check_drivers_have_plans()
        check_progress_follows_from_the_facts(self.day.fleet)
        self._check_stored(result)
        if self.copy:
            assert untimed(self.copy.result()) == untimed(result)
        self.result, self.upset, self.changed = result, set(), None

    def _is_split(self, decision):
        routes = (route for route in self.result.routes if route.vehicle in self.upset)
        return any(visit.request == decision.request for r in routes for visit in r.visits)

    def _check_no_diversion(self, before, result):
        plain, routes = PlainArea(self.network.area, DATE), {r.vehicle: r for r in result.routes}
        cancelled = {d.request for d in result.decisions if _has_a_cancelled_leg(d)} | {
            self.changed
        }
        for route in (route for route in before.routes if route.vehicle in plain.vehicles):
            here = plain.vehicles[route.vehicle].start
            for visit in route.visits:
                if epoch(visit.time) - plain.paths.get((here, visit.stop), (0,))[0] >= epoch(
                    self.now
                ):
                    break
                if visit.reported == "departed":
                    break  # It may have left early, and is then free once it is there.
                if visit.request and visit.request not in cancelled:
                    kept = [(v.request, v.stop, v.time) for v in routes[route.vehicle].visits]
                    assert (visit.request, visit.stop, visit.time) in kept
                here = visit.stop

    def _check_drivers_have_plans(self):
        plain = PlainArea(self.network.area, DATE)
        for vehicle in plain.on_duty:
            van = self.day.fleet.vans[vehicle.id]
            stops = [van.position, vehicle.end, *(rest.stop for rest in vehicle.breaks)]
            cut_off = any((a, b) not in plain.paths for a in stops for b in stops[1:])
            assert van.timetables or van.progress.broken_down or cut_off
            if current := van.timetables:
                assert current.tour.admits(current.plan)
                assert not kernel.reduce(current.diagram, current.plan, current.tour).empty

    def _check_stored(self, result):
        changes = self.day.take_changes()
        self.records |= changes.records
        self.records = {
            key: data for key, data in self.records.items() if key not in changes.removed
        }
        self.diagrams |= changes.diagrams
        assert result_of(self.records) == result
        self.announced |= {decision.request: decision for decision in changes.decisions}
        for decision in result.decisions:
            assert _news(self.announced[decision.request]) == _news(decision)


def _moved(leg, by):
    def window(old):
        return old and old.model_copy(update={end: time and time + by for end, time in old})

    return leg.model_copy(update={"pickup": window(leg.pickup), "dropoff": window(leg.dropoff)})


def _has_not_begun(decision):
    return all(leg.state in ("planned", "cancelled", "no_show") for leg in decision.legs or ())


def _has_a_cancelled_leg(decision):
    return any(leg.state == "cancelled" for leg in decision.legs or ())


def _in_trouble(decision):
    return any(leg.late_s or leg.state == "unserved" for leg in decision.legs or ())


def _is_no_worse(before, after):
    return all(
        was.state == "unserved" or (now.state != "unserved" and now.late_s <= was.late_s)
        for was, now in zip(before.legs or (), after.legs or (), strict=True)
    )


def _news(decision):
    legs = [(leg.state == "unserved", leg.late_s) for leg in decision.legs or ()]
    return decision.status, decision.vehicle, legs
