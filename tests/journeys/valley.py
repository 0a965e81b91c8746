"""A valley: home, hill, the stop on the main road and the clinic by van; the town by bus only."""

from konsai import Area, Dispatcher, Request

DATE = "2030-04-01"


def trip(name, *calls, **more):
    """Each call is a stop, a time and perhaps more fields."""
    calls = [{"stop": stop, "time": time, **dict(*rest)} for stop, time, *rest in calls]
    return {"id": name, "line": "Valley Line", "calls": calls, **more}


TRIPS = [
    trip("up-1012", ("road", "10:12"), ("clinic", "10:30"), ("town", "10:50")),
    trip("up-1212", ("road", "12:12"), ("clinic", "12:30"), ("town", "12:50")),
    trip("down-1300", ("town", "13:00"), ("clinic", "13:20"), ("road", "13:40")),
    trip("down-1500", ("town", "15:00"), ("clinic", "15:20"), ("road", "15:40")),
]


def area(trips=TRIPS, shift=("08:00", "18:00"), **more):
    roads = [("home", "road", 600), ("road", "clinic", 900), ("home", "hill", 1200)]
    return {
        "id": "valley",
        "timezone": "Asia/Tokyo",
        "stops": [{"id": name} for name in ("home", "hill", "road", "clinic", "town", "city")],
        "travel": {
            "links": [
                {"from": a, "to": b, "duration_s": s, "distance_m": 8 * s} for a, b, s in roads
            ]
        },
        "vehicles": [
            {
                "id": "van-1",
                "start": "road",
                "end": "road",
                "shift": {"start": shift[0], "end": shift[1]},
                "capacity": {"seat": 4, "parcel": 4},
            }
        ],
        "timetable": {"trips": trips},
        **more,
    }


def dispatcher(*arguments, **more):
    return Dispatcher(Area.parse(area(*arguments, **more)))


def at(time):
    return time if "T" in time else f"{DATE}T{time}"


def leg(origin, destination, *, after=None, before=None, by=None, **more):
    pickup = {end: at(t) for end, t in (("earliest", after), ("latest", before)) if t}
    windows = {"pickup": pickup or None, "dropoff": by and {"latest": at(by)}}
    return {"from": origin, "to": destination, **windows, **more}


def asking(*legs, **more):
    return {"id": "r", "kind": "passenger", "legs": list(legs), **more}


def request(*legs, **more):
    return Request.parse(asking(*legs, **more))
