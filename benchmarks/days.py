"""The days that the planning benchmarks play: public instances, and some that are generated."""

import csv
import math
import random
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from konsai import Area, Request, load_area, load_requests
from konsai.formats.importers.cordeau import read_cordeau
from konsai.model.resolve import resolve_request
from konsai.simulation import Line

CORDEAU = "data/darp_cordeau2006"
_OPENS = datetime(2030, 4, 1, 8)


class Demand(NamedTuple):
    name: str
    area: Area
    lines: list[Line]

    @property
    def requests(self) -> list[Request]:
        return [line for line in self.lines if isinstance(line, Request)]


def ready_day(folder: Path, name: str) -> Demand:
    area = load_area(folder / "days" / name / "area.json")
    return Demand(name, area, list(load_requests(folder / "days" / name / "requests.jsonl", area)))


def instance(folder: Path, name: str) -> Demand:
    source = "data/darp_cordeau_laporte2003" if name.startswith("pr") else CORDEAU
    imported = read_cordeau(folder / source / f"{name}.txt")
    return Demand(name, imported.area, list(imported.requests))


def optima(folder: Path) -> dict[str, float]:
    """The published least distance of each Cordeau instance, in kilometres."""
    with (folder / CORDEAU / "reference.csv").open() as file:
        return {row["instance"]: float(row["optimum"]) for row in csv.DictReader(file)}


def shuffled(demand: Demand, seed: int = 1) -> Demand:
    """The same requests, booked ahead in another order."""
    requests = demand.requests
    times = [request.placed_at for request in requests]
    random.Random(f"{demand.name} {seed}").shuffle(requests)
    pairs = zip(requests, times, strict=True)
    return demand._replace(lines=[r.model_copy(update={"placed_at": at}) for r, at in pairs])


def same_day(folder: Path, demand: Demand) -> Demand:
    """The same requests, each placed at its minute in arrivals.csv."""
    with (folder / CORDEAU / "arrivals.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"] == demand.name]
    minutes = {f"r{row['request']}": int(row["arrival_minute"]) for row in rows}
    midnight = demand.requests[0].first_time.replace(hour=0, minute=0)
    placed = [
        request.model_copy(update={"placed_at": midnight + timedelta(minutes=minutes[request.id])})
        for request in demand.requests
    ]
    return demand._replace(lines=sorted(placed, key=lambda request: request.placed_at))


def all_day_parcels() -> Demand:
    """The diagram's worst case: 200 parcels that may go at any time, on 4 vans."""
    rng = random.Random(1)
    area = _village(rng, stops=60, vans=4, side_km=10)
    legs = ({"pickup": {"earliest": _OPENS}} | _ends(rng, area) for _ in range(200))
    return _booked_ahead("200 all-day parcels", area, [("parcel", leg) for leg in legs])


def large_day() -> Demand:
    """Ten times a village: 500 passengers and 300 half-day parcels, 30 vans and 500 stops."""
    rng = random.Random(1)
    area, trips = _village(rng, stops=500, vans=30, side_km=16), []
    for _ in range(500):
        start = _OPENS + timedelta(minutes=rng.randrange(30, 510))
        window = {"earliest": start, "latest": start + timedelta(minutes=20)}
        trips.append(("passenger", {"pickup": window} | _ends(rng, area)))
    for _ in range(300):
        start = _OPENS + timedelta(hours=rng.choice([0, 5]))
        times = {"pickup": {"earliest": start}, "dropoff": {"latest": start + timedelta(hours=5)}}
        trips.append(("parcel", times | _ends(rng, area)))
    rng.shuffle(trips)
    return _booked_ahead("800 requests, 30 vans, 500 stops", area, trips)


def rural_day(seed: int) -> Demand:
    """50 passengers and 15 parcels on 3 vans. A third of them are booked on the day.

    Most trips begin or end at one of three busy stops, and a third are for an appointment and back.
    """
    rng = random.Random(seed)
    area, lines = _village(rng, stops=40, vans=3, side_km=rng.choice([6, 9, 12])), []
    for i in range(65):
        home, centre = str(rng.randrange(3, 40)), str(rng.choice([0, 0, 1, 2]))
        out, back = {"from": home, "to": centre}, {"from": centre, "to": home}
        start = _OPENS + timedelta(minutes=rng.randrange(45, 450))
        if i >= 50:
            start = _OPENS + timedelta(hours=rng.choice([0, 5]))
            due = {"latest": start + timedelta(hours=5)}
            legs = [rng.choice([out, back]) | {"pickup": {"earliest": start}, "dropoff": due}]
        elif i % 3:
            legs = [rng.choice([out, back]) | {"pickup": _window(start, 0, 20)}]
        else:
            stay = {"pickup": _window(start, 60, 120), "min_stay_s": 3600}
            legs = [out | {"dropoff": _window(start, 0, 20)}, back | stay]
        notice = rng.randrange(45, 120) if rng.random() < 1 / 3 else rng.randrange(900, 1440)
        fields = {"id": f"r{i}", "kind": "parcel" if i >= 50 else "passenger", "legs": legs}
        placed = {"placed_at": start - timedelta(minutes=notice)}
        lines.append(resolve_request(area, Request.parse(fields | placed)))
    return Demand(f"village {seed}", area, list(lines))


def _window(start: datetime, opens: int, closes: int) -> dict[str, datetime]:
    ends = {"earliest": opens, "latest": closes}
    return {end: start + timedelta(minutes=minutes) for end, minutes in ends.items()}


def _village(rng: random.Random, stops: int, vans: int, side_km: float) -> Area:
    """Stops scattered over a square, with roads 1.3 times the straight line at 30 km/h."""
    points = [(side_km / 2, side_km / 2)]
    points += [(rng.uniform(0, side_km), rng.uniform(0, side_km)) for _ in range(stops - 1)]
    metres = [[round(1300 * math.dist(a, b)) for b in points] for a in points]
    van = {
        "start": "0",
        "end": "0",
        "shift": {"start": "08:00", "end": "18:00"},
        "capacity": {"seat": 6, "parcel": 12},
    }
    seconds = [[math.ceil(m * 0.12) for m in row] for row in metres]
    return Area.parse(
        {
            "id": "generated",
            "timezone": "Asia/Tokyo",
            "stops": [{"id": str(i)} for i in range(stops)],
            "travel": {"duration_s": seconds, "distance_m": metres},
            "vehicles": [{"id": f"van-{k + 1}", **van} for k in range(vans)],
        }
    )


def _ends(rng: random.Random, area: Area) -> dict[str, Any]:
    origin, destination = rng.sample(area.stops, 2)
    return {"from": origin.id, "to": destination.id}


def _booked_ahead(name: str, area: Area, trips: list[tuple[str, dict[str, Any]]]) -> Demand:
    eve = _OPENS - timedelta(days=1)
    fields = (
        {"id": f"r{i}", "kind": kind, "placed_at": eve + timedelta(seconds=i), "legs": [leg]}
        for i, (kind, leg) in enumerate(trips)
    )
    return Demand(name, area, [resolve_request(area, Request.parse(each)) for each in fields])
