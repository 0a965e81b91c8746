"""A small area with awkward names, and a client that sets a scene in it over HTTP."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import httpx

OPERATOR_KEY = "the-console-tests-operator-key"
DATE = "2030-04-01"
MARKUP = "<img src=x onerror=alert(1)></script>Mill"
FORMULA = "=1+1 Shrine"

_STOPS = [
    ("office", "Office", 36.10, 138.70),
    ("clinic", "Clinic 診療所", 36.10, 138.73),
    ("mill", MARKUP, 36.12, 138.70),
    ("shrine", FORMULA, 36.12, 138.73),
    ("kubo-1", "Kubo", 36.09, 138.69),
    ("kubo-2", "Kubo", 36.09, 138.74),
]
_ROADS = [
    ("office", "clinic"),
    ("office", "mill"),
    ("clinic", "shrine"),
    ("office", "kubo-1"),
    ("clinic", "kubo-2"),
]


def at(clock, date=DATE):
    return f"{date}T{clock}:00+09:00"


def area(name="village"):
    """Every road takes 10 minutes and is 3 km long. One van works from 08:00 to 17:00."""
    van = {"id": "van-1", "start": "office", "end": "office", "capacity": {"seat": 3, "parcel": 4}}
    links = [{"from": a, "to": b, "duration_s": 600, "distance_m": 3000} for a, b in _ROADS]
    return {
        "id": name,
        "timezone": "Asia/Tokyo",
        "stops": [dict(zip(("id", "name", "lat", "lon"), stop, strict=True)) for stop in _STOPS],
        "travel": {"links": links},
        "vehicles": [van | {"shift": {"start": "08:00", "end": "17:00"}}],
    }


def request(name, origin, destination, clock, **fields):
    """A request to be picked up at exactly that time."""
    leg = {
        "from": origin,
        "to": destination,
        "pickup": {"earliest": at(clock), "latest": at(clock)},
    }
    return {"id": name, "kind": "passenger", "legs": [leg]} | fields


def round_trip(name, out, back, date=DATE, **fields):
    """From the office to the clinic and back, each pickup within ten minutes of its time."""
    starts = [datetime.fromisoformat(at(clock, date)) for clock in (out, back)]
    windows = [
        {"earliest": start.isoformat(), "latest": (start + timedelta(minutes=10)).isoformat()}
        for start in starts
    ]
    legs = [
        {"from": "office", "to": "clinic", "pickup": windows[0]},
        {"from": "clinic", "to": "office", "pickup": windows[1]},
    ]
    return {"id": name, "kind": "passenger", "legs": legs} | fields


@dataclass
class Village:
    url: str
    id: str
    http: httpx.Client

    def call(self, method, route="", **options):
        answer = self.http.request(method, f"/v1/areas/{self.id}{route}", **options)
        return answer.raise_for_status().json()

    def set_clock(self, clock):
        self.call("PUT", "/clock", json={"now": at(clock)})

    def book(self, *trip, **fields):
        self.send(request(*trip, **fields))

    def send(self, asked):
        assert self.call("POST", "/requests", json=asked)["status"] == "accepted"

    def edit_van(self, **fields):
        (van,) = area()["vehicles"]
        self.call("PATCH", json={"vehicles": [van | fields]})

    def report(self, kind, clock, **fields):
        report = {"id": f"{kind}-{clock}", "type": kind, "time": at(clock)} | fields
        assert self.call("POST", "/vehicles/van-1/reports", json=report)["status"] == "applied"

    def have_a_hard_day(self):
        """By 11:00 a parcel has gone back, the van has stood by, and a rider will miss a train."""
        self.book("eggs", "office", "clinic", "08:00", kind="parcel")
        train = request("train", "shrine", "office", "11:00")
        train["legs"][0]["dropoff"] = {"latest": at("11:25")}
        assert self.call("POST", "/requests", json=train)["status"] == "accepted"
        self.report("undelivered", "08:12", request="eggs")
        self.report("served", "08:25", request="eggs", action="dropoff")
        self.report("departed", "08:30", request="train", action="pickup")
        self.report("delayed", "11:00", delay_s=900)

    def day(self):
        return self.call("GET", f"/days/{DATE}")

    def requests(self, date=DATE):
        return self.call("GET", f"/days/{date}/requests")["requests"]

    def driver_key(self):
        scope = {"role": "driver", "area": self.id, "vehicle": "van-1"}
        return self.http.post("/v1/keys", json=scope).raise_for_status().json()["key"]

    def link(self, key=OPERATOR_KEY, view="day"):
        return f"{self.url}/#area={self.id}&view={view}&key={key}"
