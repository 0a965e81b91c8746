"""One area's bookings, cancellations and reports, day after day, through whatever goes wrong.

A call is repeated only until it is acknowledged. After that it is never sent again, since a repeat
would hide its loss: the office waits until it can see the effect.
"""

import datetime as dt
import json
import random
import threading

import httpx
from aiokafka.errors import KafkaError

from konsai import example
from konsai.messaging import topics
from tests.integration.caller import Caller, village
from tests.integration.deployments import OPERATOR_KEY

_STOPS = [stop["id"] for stop in village()["stops"]]
_ZONE = dt.timezone(dt.timedelta(hours=9))
_BOOKINGS_A_DAY = 8
_PAUSE_S = 0.25
_time = dt.datetime.fromisoformat


class AbandonedError(Exception):
    """The run has failed elsewhere."""


class Office(threading.Thread):
    def __init__(self, deployment, area, seed):
        super().__init__(name=area, daemon=True)
        self.area, self._deployment = area, deployment
        self._chance = random.Random(f"{seed} {area}")
        self._caller = Caller(deployment.url, OPERATOR_KEY)
        # For each date, its requests and then its other lines, as a requests file has them.
        self.days = {}
        # Request -> every decision that a call was answered with.
        self.answers = {}
        self.steps, self.retries, self.waiting_for, self.error = 0, 0, "", None
        self.closing, self.abandoned = threading.Event(), threading.Event()

    def run(self):
        try:
            while not self.closing.is_set():
                self._play(example.DATE + dt.timedelta(days=len(self.days)))
        except AbandonedError:
            pass
        except Exception as error:
            self.error = error
        finally:
            self._caller.close()

    def _play(self, date):
        eve = dt.datetime.combine(date - dt.timedelta(days=1), dt.time(21), _ZONE).isoformat()
        requests = [self._ride(date, n) | {"placed_at": eve} for n in range(_BOOKINGS_A_DAY)]
        later_lines = []
        self.days[date] = requests, later_lines
        for request in requests:
            self._book(request)
        records = [self._record(request["id"], lambda _: True) for request in requests]
        accepted = [record["request"] for record in records if record["status"] == "accepted"]
        self._chance.shuffle(accepted)
        for request in accepted[:2]:
            self._cancel(request, eve)
            later_lines.append({"cancel": request, "placed_at": eve})
        for request in accepted[2:3]:
            later_lines += self._drive_late_to_a_no_show(request)

    def _ride(self, date, n):
        origin, destination = self._chance.sample(_STOPS, 2)
        opens = dt.datetime.combine(date, dt.time(9), _ZONE)
        earliest = opens + dt.timedelta(minutes=self._chance.randrange(150))
        latest = earliest + dt.timedelta(minutes=20)
        pickup = {"earliest": earliest.isoformat(), "latest": latest.isoformat()}
        legs = [{"from": origin, "to": destination, "pickup": pickup}]
        return {"id": f"{date}-{n}", "kind": "passenger", "legs": legs}

    def _book(self, request):
        self.answers[request["id"]] = []
        if self._chance.random() < 0.25:
            self._write_to_intake({"version": 1, "area": self.area, "request": request})
            return
        answer = self._call("POST", "requests", (200, 201, 202), json=request)
        if answer.status_code != 202:
            self.answers[request["id"]].append(answer.json())

    def _cancel(self, request, placed_at):
        # 409 means that an earlier try, which got no answer, has gone through.
        when = {"placed_at": placed_at}
        self._call("DELETE", f"requests/{request}", (200, 202, 409), params=when)
        self._record(request, lambda record: record["status"] == "cancelled")

    def _drive_late_to_a_no_show(self, request):
        delay = self._report(request, -1, {"type": "delayed", "delay_s": 180})
        # A manual clock reaches a report's time when the engine applies it.
        while _time(self._call("GET", "clock", (200,)).json()["now"]) < _time(delay["placed_at"]):
            self._sleep(_PAUSE_S)
        no_show = self._report(request, 1, {"type": "no_show", "request": request})
        self._record(request, lambda record: record["legs"][0]["state"] == "no_show")
        return [delay, no_show]

    def _report(self, request, minutes, report):
        """From the request's vehicle, so many minutes after its pickup is due."""
        record = self._record(request, lambda _: True)
        time = (_time(record["visits"][0]["time"]) + dt.timedelta(minutes=minutes)).isoformat()
        report |= {"id": f"{request}-{report['type']}", "time": time}
        path = f"vehicles/{record['vehicle']}/reports"
        receipt = self._call("POST", path, (202,), json=report).json()
        assert receipt["status"] != "refused", receipt
        return {"report": report, "vehicle": record["vehicle"], "placed_at": time}

    def _record(self, request, is_wanted):
        while True:
            # A request on the intake topic is unknown until it is read from there.
            answer = self._call("GET", f"requests/{request}", (200, 202, 404))
            if answer.status_code == 200 and is_wanted(answer.json()):
                self.answers[request].append(answer.json())
                self.steps += 1
                return answer.json()
            self._sleep(_PAUSE_S)

    def _call(self, method, path, acknowledging, **options):
        self.waiting_for = f"{method} {path}"
        if method != "GET":
            self._sleep(self._chance.uniform(0, 2 * _PAUSE_S))
        while True:
            try:
                answer = self._caller.request(method, f"/areas/{self.area}/{path}", **options)
            except httpx.TransportError:
                wait_s = _PAUSE_S
            else:
                if answer.status_code in acknowledging:
                    return answer
                assert answer.status_code == 503, f"{method} {path}: {answer} {answer.text}"
                wait_s = float(answer.headers["Retry-After"])
            self.retries += 1
            self._sleep(wait_s)

    def _write_to_intake(self, message):
        self.waiting_for = f"Kafka to take {message['request']['id']}"
        while True:
            try:
                return self._deployment.write(
                    topics.INTAKE, self.area, [json.dumps(message).encode()]
                )
            except (KafkaError, OSError):
                self.retries += 1
                self._sleep(_PAUSE_S)

    def _sleep(self, seconds):
        if self.abandoned.wait(seconds):
            raise AbandonedError
