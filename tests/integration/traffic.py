"""A steady stream of bookings and reports, and the audit of what became of them."""

import datetime as dt
import itertools
import random
import threading
from collections import defaultdict

import httpx

import konsai
from konsai import example
from konsai.messaging import topics
from konsai.messaging.store import keys
from konsai.model.area import Area
from konsai.model.request import Request
from tests.integration.caller import Caller, village
from tests.integration.deployments import OPERATOR_KEY
from tests.integration.replay import comparable
from tests.integration.waiting import until

PLACED_AT = "2030-03-31T09:00:00+09:00"
_MOST_CALLS = 1500
_PAUSE_S = 0.05
_A_DAY = 8
_STOPS = [stop["id"] for stop in village()["stops"]]
_DECIDED_ONCE = ("status", "promised", "quote", "reason", "elapsed_ms")


def ride(n):
    """Rides that compete for the same morning, eight to a date, so that some are turned away."""
    chance = random.Random(n)
    origin, destination = chance.sample(_STOPS, 2)
    date = example.DATE + dt.timedelta(days=n // _A_DAY)
    earliest = dt.datetime.combine(date, dt.time(9, chance.randrange(60)))
    window = [(earliest + dt.timedelta(minutes=m)).isoformat() + "+09:00" for m in (0, 20)]
    pickup = {"earliest": window[0], "latest": window[1]}
    legs = [{"from": origin, "to": destination, "pickup": pickup}]
    return {"id": f"r{n}", "kind": "passenger", "placed_at": PLACED_AT, "legs": legs}


class Traffic:
    """Books in one area and reports in another, never retrying. A status of None is no answer."""

    def __init__(self, deployment):
        self._deployment = deployment
        self.area, self._reported_area = (deployment.operator.open_area() for _ in range(2))
        deployment.operator.book(self._reported_area, ride(0))
        self.bookings, self.reports = [], []
        self._done = threading.Event()
        jobs = [(self._book, self.bookings), (self._report, self.reports)]
        self._threads = [threading.Thread(target=self._keep_calling, args=job) for job in jobs]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        for thread in self._threads:
            thread.join()

    def wait_for_decisions(self, count=4):
        seen = len(self.bookings)
        until(lambda: [s for s, _ in self.bookings[seen:]].count(201) >= count, "new decisions")

    def next_statuses(self):
        """What one booking and one report get, both begun from now on."""
        bookings, reports = len(self.bookings) + 1, len(self.reports) + 1
        until(lambda: self.bookings[bookings:] and self.reports[reports:], "two more answers")
        return self.bookings[bookings][0], self.reports[reports][0]

    def audit(self, restored=None):
        """`restored` is another deployment that should hold the same."""
        self._deployment = restored or self._deployment
        assert {status for status, _ in self.bookings} <= {201, 202, 503, None}
        assert {status for status, _ in self.reports} <= {202, 503, None}
        self._every_acknowledged_report_is_passed_on()
        decisions = self._one_decision_each()
        self._the_days_are_as_if_nothing_had_happened(decisions)

    def _keep_calling(self, call, answers):
        with Caller(self._deployment.url, OPERATOR_KEY) as caller:
            for n in range(_MOST_CALLS):
                try:
                    answer = call(caller, n)
                    answers.append((answer.status_code, answer.is_success and answer.json()))
                except httpx.TransportError:
                    answers.append((None, None))
                if self._done.wait(_PAUSE_S if answers[-1][0] else 4 * _PAUSE_S):
                    return

    def _book(self, caller, n):
        return caller.post(f"/areas/{self.area}/requests", json=ride(n))

    def _report(self, caller, n):
        report = {"id": f"d{n}", "type": "delayed", "delay_s": 1, "time": "2030-04-01T08:00:00"}
        return caller.post(f"/areas/{self._reported_area}/vehicles/van-1/reports", json=report)

    def _every_acknowledged_report_is_passed_on(self):
        acknowledged = {f"d{n}" for n, (status, _) in enumerate(self.reports) if status == 202}
        assert not [body for _, body in self.reports if body and body["status"] == "refused"]
        log = keys.ROUTE_LOG.of(self._reported_area, example.DATE)
        outbox = keys.OUTBOX.of(self._reported_area, "log")
        with self._deployment.redis() as redis:
            fields = {f"van-1\n{report}".encode() for report in acknowledged}
            until(lambda: fields <= set(redis.hkeys(log)), "every report in the log")
            until(lambda: not redis.exists(outbox), "the reports to be passed on")

    def _one_decision_each(self):
        """Returns the requests that were taken, in the order in which they were decided."""
        operator, taken = self._deployment.operator, {}
        for n, (status, body) in enumerate(self.bookings):
            now = operator.patiently("GET", f"/areas/{self.area}/requests/r{n}")
            assert now.status_code in ((200,) if status in (201, 202) else (200, 404)), f"r{n}"
            if now.status_code == 200:
                taken[f"r{n}"] = [now.json(), *([body] if status == 201 else [])]

        def announced():
            events = self._deployment.events(topics.DECISIONS, self.area)
            return {event["request"] for event in events} >= taken.keys() and events

        events, event_ids = until(announced, "every decision on its topic"), defaultdict(set)
        for event in events:
            taken[event["request"]].append(event)
            event_ids[event["request"], event["revision"]].add(event["event_id"])
        for request, accounts in taken.items():
            first, *others = ([account.get(f) for f in _DECIDED_ONCE] for account in accounts)
            assert all(other == first for other in others), f"{request} was decided twice"
        assert all(len(ids) == 1 for ids in event_ids.values()), "a repeat had a new event_id"
        in_order = sorted(events, key=lambda event: event["revision"])
        return list(dict.fromkeys(event["request"] for event in in_order))

    def _the_days_are_as_if_nothing_had_happened(self, requests):
        """No booking is lost or doubled if one process, given the same, plans the same."""
        operator = self._deployment.operator
        dates = operator.settled("GET", f"/areas/{self.area}/clock")["dates"]
        operator.move_clock(self.area, f"{max(dates)}T23:00:00")
        days = [operator.priced_day(self.area, date) for date in dates]
        live = {
            part: list(itertools.chain.from_iterable(day[part] for day in days))
            for part in ("decisions", "routes", "fares")
        }
        lines = [Request.parse(ride(int(request[1:]))) for request in requests]
        expected = konsai.simulate(Area.parse(village(self.area)), lines, effort=0)
        assert len(live["decisions"]) == len(requests)
        assert comparable(live) == comparable(expected.to_json())
