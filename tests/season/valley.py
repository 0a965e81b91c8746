"""A small area for seasons: nine stops along one road, with no positions."""

from itertools import pairwise

from konsai import Area
from konsai.season.experiment import Experiment
from konsai.season.running import run_season

STOPS = ["office", "clinic", "store", "station", "a", "b", "c", "d", "e"]
VAN = {
    "id": "van",
    "start": "office",
    "end": "office",
    "shift": {"start": "08:00", "end": "17:00"},
    "capacity": {"seat": 4, "parcel": 6},
}


def hourly_buses():
    def trip(name, hour, stops):
        calls = [{"stop": s, "time": f"{hour:02}:{5 * i:02}"} for i, s in enumerate(stops)]
        return {"id": f"{name}-{hour}", "line": "Valley", "calls": calls}

    ways = {"up": STOPS, "down": STOPS[::-1]}
    return {"trips": [trip(name, hour, ways[name]) for name in ways for hour in range(7, 18)]}


def valley_json(**changes):
    links = [
        {"from": a, "to": b, "duration_s": 240, "distance_m": 2000} for a, b in pairwise(STOPS)
    ]
    return {
        "id": "valley",
        "timezone": "Asia/Tokyo",
        "stops": [{"id": stop} for stop in STOPS],
        "travel": {"links": links},
        "vehicles": [VAN],
    } | changes


def valley(**changes):
    return Area.parse(valley_json(**changes))


def season(area=None, **fields):
    small = {"people": 40, "days": 4, "seeds": 1, "effort": 20, "compare": []}
    return run_season(area or valley(), Experiment.parse(small | fields))
