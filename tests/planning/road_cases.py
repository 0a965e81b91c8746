"""Days on which an assumption once outlived a fact, each with its right outcome.

They are played in the simulator and over HTTP. The valley's stops are 5 minutes apart.
"""

from dataclasses import dataclass, field

from konsai import Cancellation
from konsai.model.report import ReportLine
from tests.planning.samples import at, leg, report, ride, trip, valley, van

TWO_VANS = valley(van(), van("spare"))
ONE_SEAT_EACH = valley(van(capacity={"seat": 1}), van("spare", capacity={"seat": 1}))


@dataclass
class Case:
    area: object
    lines: list
    routes: dict
    """By vehicle, its whole timetable."""
    legs: dict
    """By request, each leg's state."""
    unpaid: list = field(default_factory=list)
    edit: object = None
    """The area that the office saves after the last line."""

    def check(self, result):
        """`result` is the day's JSON, played to its end and priced."""
        routes = {route["vehicle"]: list(map(_line, route["visits"])) for route in result["routes"]}
        assert routes == self.routes
        decisions = {d["request"]: [leg["state"] for leg in d["legs"]] for d in result["decisions"]}
        assert decisions == self.legs
        assert not any(leg.get("missed_deadline") for d in result["decisions"] for leg in d["legs"])
        assert {fare["request"] for fare in result["fares"]} == self.legs.keys() - self.unpaid


def _line(visit):
    words = (visit["time"][11:16], visit["action"], visit.get("request"), visit["stop"])
    return " ".join(filter(None, words))


def says(vehicle, kind, clock, *visit, arrives=None, **more):
    made = report(kind, clock, *visit, **more)
    return ReportLine(report=made, vehicle=vehicle, placed_at=at(arrives or clock))


def ann(stops, window="10:00-10:10", **more):
    return ride("ann", stops, window, placed="06:00", **more)


CASES = {
    "a rider aboard through a breakdown is dropped off before her return begins": Case(
        TWO_VANS,
        [
            trip("ann", leg("EA", "10:00-10:10"), leg("AE", "10:50-11:00"), placed="06:00"),
            says("van", "served", "10:00", "ann", "pickup", leg=0),
            says("van", "broke_down", "10:05"),
            says("van", "resumed", "11:00"),
            says("van", "served", "11:15", "ann", "dropoff", leg=0),
        ],
        {
            "van": [
                *("10:00 pickup ann E", "11:15 dropoff ann A"),
                *("11:16 pickup ann A", "11:37 dropoff ann E"),
            ],
            "spare": ["10:50 skipped ann A"],
        },
        {"ann": ["done", "done"]},
    ),
    "a reported pickup outranks the van that was assumed to have taken over": Case(
        ONE_SEAT_EACH,
        [
            ann("EA"),
            says("van", "delayed", "09:45", delay_s=1500),
            says("van", "served", "10:01", "ann", "pickup"),
            ride("bob", "ED", "10:02-10:07", placed="10:02"),
            says("spare", "no_show", "10:06", "ann"),
        ],
        {
            "van": ["10:01 pickup ann E", "10:22 dropoff ann A"],
            "spare": ["10:06 skipped ann E", "10:06 pickup bob E", "10:12 dropoff bob D"],
        },
        {"ann": ["done"], "bob": ["done"]},
    ),
    "nobody is fetched again when a late batch shows them delivered": Case(
        TWO_VANS,
        [
            ann("BD"),
            says("van", "broke_down", "09:30", arrives="11:00:00"),
            says("van", "resumed", "09:40", arrives="11:00:02"),
            says("van", "served", "10:03", "ann", "pickup", arrives="11:00:04"),
            says("van", "served", "10:15", "ann", "dropoff", arrives="11:00:06"),
        ],
        {"van": ["10:03 pickup ann B", "10:15 dropoff ann D"], "spare": ["11:05 skipped ann B"]},
        {"ann": ["done"]},
    ),
    "a rider still waiting for a van that breaks down is fetched by another": Case(
        TWO_VANS,
        [
            ann("CE"),
            says("van", "departed", "09:50", "ann", "pickup"),
            says("van", "broke_down", "10:04"),
        ],
        {"van": [], "spare": ["10:14 pickup ann C", "10:25 dropoff ann E"]},
        {"ann": ["done"]},
    ),
    "a rider can cancel while the van that left for her is overdue": Case(
        valley(),
        [
            ann("EA"),
            says("van", "departed", "09:40", "ann", "pickup"),
            Cancellation(cancel="ann", placed_at=at("10:04")),
            says("van", "delayed", "10:05", delay_s=300),
        ],
        {"van": ["10:10 skipped ann E"]},
        {"ann": ["cancelled"]},
        unpaid=["ann"],
    ),
    "a van that heads back early is free once it is there": Case(
        valley(),
        [
            ann("AE", "08:00-08:10"),
            ride("cat", "AB", "16:00-16:10", placed="06:00"),
            says("van", "served", "08:21", "ann", "dropoff"),
            says("van", "departed", "08:25", "cat", "pickup"),
            ride("bob", "AC", "12:00-12:10", placed="11:00"),
        ],
        {
            "van": [
                *("08:00 pickup ann A", "08:21 dropoff ann E", "08:45 standby A"),
                *("12:00 pickup bob A", "12:11 dropoff bob C"),
                *("16:00 pickup cat A", "16:06 dropoff cat B"),
            ]
        },
        {"ann": ["done"], "cat": ["done"], "bob": ["done"]},
    ),
    "a spare van takes whom a breakdown left unserved": Case(
        valley(),
        [ann("DA"), says("van", "broke_down", "08:20")],
        {"van": [], "spare": ["10:00 pickup ann D", "10:16 dropoff ann A"]},
        {"ann": ["done"]},
        edit=TWO_VANS,
    ),
    "a late van goes to the train first": Case(
        valley(van(home="C")),
        [
            ride("ann", "CB", "10:00-10:10", placed="06:00"),
            ride("bob", "CE", "10:00-10:10", "-10:42", placed="06:00"),
            says("van", "delayed", "09:59", delay_s=1320),
        ],
        {
            "van": [
                *("10:21 pickup bob C", "10:22 pickup ann C"),
                *("10:33 dropoff bob E", "10:49 dropoff ann B"),
            ]
        },
        {"ann": ["done"], "bob": ["done"]},
    ),
}
