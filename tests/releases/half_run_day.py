"""The morning that a release is given to run: two areas, stopped at half past ten."""

import json
from datetime import datetime
from urllib.parse import quote

from tests.integration.caller import Caller
from tests.integration.waiting import until

AREA, FCFS_AREA = "hanase", "小谷"
PAST_DATE, DATE, LATER_DATE = "2030-03-31", "2030-04-01", "2030-04-03"
_ROADS = [
    ("depot", "clinic", 4),
    ("depot", "store", 5),
    ("clinic", "store", 3),
    ("clinic", "farm", 12),
    ("store", "station", 10),
    ("depot", "school", 6),
    ("school", "onsen", 14),
    ("farm", "hill", 9),
]


def at(clock, date=DATE):
    return f"{date}T{clock}:00"


def leg(origin, destination, window=None, date=DATE, **more):
    ends = {"from": origin, "to": destination}
    if window:
        earliest, latest = window.split("-")
        ends["pickup"] = {"earliest": at(earliest, date), "latest": at(latest, date)}
    return ends | more


def ride(name, *legs, kind="passenger", **more):
    return {"id": name, "kind": kind, "legs": list(legs), **more}


def _van(name, depot, rest, **capacity):
    earliest, latest = rest.split("-")
    return {
        "id": name,
        "start": depot,
        "end": depot,
        "shift": {"start": "07:30", "end": "17:30"},
        "capacity": {"seat": 4, "parcel": 4, **capacity},
        "breaks": [{"stop": depot, "earliest": earliest, "latest": latest, "duration_s": 1200}],
    }


def area_with(name, vehicles, **more):
    stops = dict.fromkeys(stop for road in _ROADS for stop in road[:2])
    links = [
        {"from": a, "to": b, "duration_s": minutes * 60, "distance_m": minutes * 550}
        for a, b, minutes in _ROADS
    ]
    return {
        "id": name,
        "timezone": "Asia/Tokyo",
        "stops": [{"id": stop, "name": stop.title()} for stop in stops],
        "travel": {"links": links},
        "vehicles": vehicles,
        **more,
    }


# Only one van has each special capacity, so a load decides which van a request goes to.
VANS = [
    _van("van-1", "depot", "12:00-13:00", wheelchair=1),
    _van("van-2", "depot", "09:00-09:20", chilled=2),
    _van("van-3", "school", "12:30-13:30", bicycle=1),
]
_CHAIR, _CHILLED, _BICYCLE = {"wheelchair": 1}, {"chilled": 1}, {"seat": 1, "bicycle": 1}
_BY_OWNER = {
    "office": [
        ride("yesterday", leg("farm", "store", "09:00-09:30", PAST_DATE), contact="000-0001"),
        ride(
            "round-trip",
            leg("farm", "clinic", "08:00-08:20"),
            leg("clinic", "farm", "14:00-14:40", min_stay_s=3600),
            load=_CHAIR,
            contact="000-0002",
            note="玄関まで。Ring twice & <wait>",
        ),
        ride("absent", leg("store", "station", "09:00-09:10"), load=_CHAIR),
        ride("late", leg("hill", "clinic", "10:20-10:30"), load=_CHAIR, contact="000-0003"),
        ride("stranded", leg("school", "onsen", "10:00-10:10"), load=_BICYCLE),
        ride("handed-over", leg("onsen", "school", "11:20-11:50")),
        ride("coach-party", leg("station", "onsen", "13:00-14:00"), load={"seat": 20}),
        ride("at-night", leg("station", "hill", "21:00-21:30")),
        ride("second-chair", leg("onsen", "school", "08:00-08:10"), load=_CHAIR),
    ],
    "shop": [
        ride("milk", leg("farm", "store", "08:10-08:30"), kind="parcel", load=_CHILLED),
        ride("skipped", leg("station", "store", "09:55-10:00"), kind="parcel", load=_CHILLED),
        ride("awaited", leg("farm", "store", "10:35-10:40"), kind="parcel", load=_CHILLED),
        ride("rice", leg("store", "hill", "13:00-16:00"), kind="parcel", note="Leave in the shed"),
    ],
    "riders": [
        ride("shopper", leg("hill", "store", "15:00-15:30"), contact="000-0004"),
        ride("thought-better", leg("school", "clinic", "11:00-11:30")),
        ride(
            "湯治/1",
            leg("station", "onsen", dropoff={"latest": f"{DATE}T05:30:00Z"}, board_s=120),
            leg("onsen", "station", min_stay_s=1800, max_ride_s=3000),
            load={"seat": 2},
            costs={"ride": 2, "wait": 0.5, "stay": -1, "satiation_s": 3600, "discount": 0.99},
        ),
        ride("next-time", leg("farm", "clinic", "09:00-09:30", LATER_DATE), contact="000-0005"),
    ],
}
_FCFS_REQUESTS = [
    ride("first", leg("farm", "store", "08:30-09:00"), leg("store", "farm", "14:00-14:30")),
    ride("assumed-aboard", leg("hill", "station", "10:15-10:25"), contact="000-0006"),
    ride("eggs", leg("farm", "station", "10:00-15:00"), kind="parcel"),
]
OVERTAKEN = ride("overtaken", leg("clinic", "school", "15:00-15:30"))
# Its cancellation is stored, and the request itself is left for the tests to send.
STILL_TO_COME = ride("still-to-come", leg("clinic", "school", "16:00-16:30"))


def request_path(area, request):
    return f"/areas/{area}/requests/{quote(request, safe='')}"


class Morning:
    """`to_intake(area, message)` writes to the intake topic. `sent` is all that was sent."""

    def __init__(self, url, operator_key, to_intake):
        self._url, self._to_intake = url, to_intake
        self.sent = {"keys": {"office": operator_key}, "areas": {}, "requests": [], "reports": []}

    def run(self):
        self._open_areas()
        self._issue_keys()
        self._book_ahead()
        self._drive()
        for area in self.sent["areas"]:
            self._call("office", "PUT", f"/areas/{area}/clock", json={"now": at("10:30")})
        return self.sent

    def _call(self, key, method, path, **options):
        with Caller(self._url, self.sent["keys"][key]) as caller:
            return caller.settled(method, path, **options)

    def _open_areas(self):
        tariff = {"recovery": 0.5, "minimum": 100, "maximum": 900}
        for area in (
            area_with(AREA, VANS, tariff=tariff),
            area_with(FCFS_AREA, VANS[:1], policy="fcfs"),
        ):
            self._call("office", "PUT", f"/areas/{area['id']}", json=area)
            self.sent["areas"][area["id"]] = area

    def _issue_keys(self):
        grants = {
            "deputy": {"role": "operator", "area": AREA, "label": "副所長"},
            "shop": {"role": "app", "owner": "shop", "area": AREA},
            "riders": {"role": "app", "owner": "riders"},
            "ownerless": {"role": "app"},
            "revoked": {"role": "app", "owner": "shop"},
        }
        grants |= {v["id"]: {"role": "driver", "area": AREA, "vehicle": v["id"]} for v in VANS}
        issued = {name: self._call("office", "POST", "/keys", json=g) for name, g in grants.items()}
        self.sent["keys"] |= {name: key["key"] for name, key in issued.items()}
        with Caller(self._url, self.sent["keys"]["office"]) as office:
            office.delete(f"/keys/{issued['revoked']['id']}").raise_for_status()

    def _book(self, area, key, request):
        body = request | {"placed_at": at("12:00", "2030-03-30")}
        self._call(key, "POST", f"/areas/{area}/requests", json=body)
        self.sent["requests"].append({"area": area, "key": key, "body": body})

    def _book_ahead(self):
        for key, requests in _BY_OWNER.items():
            for request in requests:
                self._book(AREA, key, request)
        for request in _FCFS_REQUESTS:
            self._book(FCFS_AREA, "ownerless", request)
        self._call("riders", "DELETE", request_path(AREA, "thought-better"))

        envelope = {"version": 1, "area": AREA, "owner": "riders"}
        early = [{"cancel": STILL_TO_COME["id"]}, {"cancel": OVERTAKEN["id"]}]
        for message in (*early, {"request": OVERTAKEN}):
            self._to_intake(AREA, json.dumps(envelope | message).encode())
        with Caller(self._url, self.sent["keys"]["office"]) as office:
            path = request_path(AREA, OVERTAKEN["id"])
            until(lambda: office.get(path).json()["status"] == "cancelled", "the intake topic")
        self.sent["requests"].append({"area": AREA, "key": "riders", "body": OVERTAKEN})

    def _report(self, van, kind, clock, request=None, action=None, **more):
        body = {"id": f"report-{len(self.sent['reports'])}", "type": kind, "time": at(clock)}
        body |= {"request": request, "leg": 0} if request else {}
        body |= {"action": action} if action else {}
        path = f"/areas/{AREA}/vehicles/{van}/reports"
        with Caller(self._url, self.sent["keys"][van]) as driver:
            answer = driver.post(path, json=body | more).json()
        assert answer["status"] == "applied", answer
        self.sent["reports"].append({"area": AREA, "vehicle": van, "body": body | more})

    def _as_planned(self, van, request, action):
        visits = self._call("office", "GET", request_path(AREA, request))["visits"]
        time = next(visit["time"] for visit in visits if visit["action"] == action)
        self._report(van, "served", f"{datetime.fromisoformat(time):%H:%M}", request, action)

    def _drive(self):
        self._report("van-3", "broke_down", "07:35")
        self._report("van-1", "departed", "07:44", "round-trip", "pickup")
        self._report("van-3", "resumed", "07:55")
        self._as_planned("van-1", "round-trip", "pickup")
        self._as_planned("van-2", "milk", "pickup")
        self._as_planned("van-1", "round-trip", "dropoff")
        self._as_planned("van-2", "milk", "dropoff")
        self._report("van-2", "served", "09:00", action="break")
        self._report("van-1", "no_show", "09:03", "absent")
        self._report("van-2", "departed", "09:40", "skipped", "pickup")
        when = {"placed_at": at("09:45")}
        self._call("shop", "DELETE", request_path(AREA, "skipped"), params=when)
        self._as_planned("van-3", "stranded", "pickup")
        self._report("van-3", "broke_down", "10:08")
        self._report("van-1", "delayed", "10:12", delay_s=1500)
        self._report("van-2", "departed", "10:14", "awaited", "pickup")


def answers(url, sent):
    """All that each key can read, by key and path: the JSON, or the status of a refusal."""
    paths = ["/me", "/keys", "/areas"]
    with Caller(url, sent["keys"]["office"]) as office:
        for area in sent["areas"]:
            paths += [f"/areas/{area}{part}" for part in ("", "/outline", "/clock")]
            for date in office.settled("GET", f"/areas/{area}/clock")["dates"]:
                office.priced_day(area, date)
                paths += [f"/areas/{area}/days/{date}{p}" for p in ("", "/requests", "/accounts")]
    paths += [request_path(request["area"], request["body"]["id"]) for request in sent["requests"]]
    found = {}
    for name, key in sent["keys"].items():
        with Caller(url, key) as caller:
            replies = {path: caller.patiently("GET", path) for path in paths}
        found[name] = {p: r.json() if r.is_success else r.status_code for p, r in replies.items()}
    return found
