"""A rider's trips: those to come, those that have been, and those that they usually make."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from pydantic_core import to_json

from konsai.model.result import Output
from konsai_services.request_ingest.finding.found import Found, FoundRequest

_USUAL_SHOWN = 5
_UNFINISHED = ("planned", "aboard")


class UsualTrip(Output):
    """`legs` are a request's, with each time as a local HH:MM."""

    kind: str
    count: int
    last: dt.date
    legs: list[dict[str, Any]]


class Trips(Output):
    """`coming` has the soonest first, and `past` the latest. Dates are kept for `kept_days`."""

    usual: list[UsualTrip]
    coming: list[FoundRequest]
    past: list[FoundRequest]
    kept_days: int


def trips_of(found: Sequence[Found], today: dt.date | None) -> dict[str, Any]:
    """Trips as JSON, but for `kept_days`, from the rider's requests in order of time."""
    return {
        "usual": _usual(found),
        "coming": [each for each in found if _is_coming(each, today)],
        "past": [each for each in reversed(found) if not _is_coming(each, today)],
    }


def _is_coming(found: Found, today: dt.date | None) -> bool:
    if today is None or found["date"] > today:
        return True
    return found["date"] == today and any(x["state"] in _UNFINISHED for x in found.get("legs", ()))


def _usual(found: Sequence[Found]) -> list[UsualTrip]:
    """The ways most often booked, each at its most usual times. The later wins a tie."""
    by_way = defaultdict(list)
    for each in reversed(found):
        if each["status"] == "accepted":
            stops = tuple((leg["from"], leg["to"]) for leg in each["asked"]["legs"])
            by_way[each["asked"]["kind"], stops].append(each)
    usual = []
    for trips in sorted(by_way.values(), key=len, reverse=True)[:_USUAL_SHOWN]:
        timed = [[_by_the_clock(leg) for leg in trip["asked"]["legs"]] for trip in trips]
        spelt = [to_json(legs) for legs in timed]
        legs = timed[spelt.index(Counter(spelt).most_common(1)[0][0])]
        kind, last = trips[0]["asked"]["kind"], trips[0]["date"]
        usual.append(UsualTrip(kind=kind, count=len(trips), last=last, legs=legs))
    return usual


def _by_the_clock(leg: dict[str, Any]) -> dict[str, Any]:
    windows = {
        name: {end: time[len("2030-04-01T") :][: len("09:00")] for end, time in leg[name].items()}
        for name in ("pickup", "dropoff")
        if leg.get(name)
    }
    return {"from": leg["from"], "to": leg["to"], "min_stay_s": leg.get("min_stay_s", 0), **windows}
