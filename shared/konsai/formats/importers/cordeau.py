"""The dial-a-ride instances of Cordeau (2006) and of Cordeau and Laporte (2003).

A unit is a kilometre and a minute. Every request is booked the day before, in the file's order.
"""

import math
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from konsai.formats.importers.imported import Imported
from konsai.formats.problems import Problems
from konsai.formats.tables.text_file import MIB, read_text
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.limits import DAY_S, MAX_ROAD_M, MAX_STOPS, MAX_VEHICLES
from konsai.model.request import Request
from konsai.model.resolve import resolve_request

_MIDNIGHT = datetime(2030, 4, 1)
_DAY_MIN = DAY_S // 60
_LARGEST = 1_000_000


class _Header(NamedTuple):
    vehicles: float
    requests: float
    route_duration: float
    capacity: float
    ride_time: float


class _Node(NamedTuple):
    id: float
    x: float
    y: float
    service: float
    load: float
    earliest: float
    latest: float


_WHOLE = {"vehicles", "requests", "capacity", "id", "load"}
_SIGNED = {"x", "y", "load"}


def read_cordeau(path: str | Path) -> Imported:
    """The instance as an area in UTC, with its requests on 2030-04-01."""
    problems = Problems(str(path))
    header, nodes, lines = _read_rows(read_text(path, MIB), problems)
    count = (len(nodes) - 1) // 2
    depot, closing = nodes[0], nodes[2 * count + 1] if len(nodes) % 2 == 0 else nodes[0]
    # A closing depot is a stop of its own only if it lies elsewhere.
    places = nodes[: 2 * count + 1] if (closing.x, closing.y) == (depot.x, depot.y) else nodes
    _check_nodes(header, nodes, lines, problems)
    opens, closes = math.ceil(depot.earliest), math.floor(closing.latest)
    if not 0 < closes - opens <= _DAY_MIN or closes > 2 * _DAY_MIN:
        raise problems.fatal(lines[1], "latest", "the depot must be open for up to 24 hours")
    van = {
        "start": "0",
        "end": str(len(nodes) - 1) if len(places) % 2 == 0 else "0",
        "shift": {"start": _clock(opens), "end": _clock(closes)},
        "capacity": {"seat": int(header.capacity)},
    }
    lengths = [[math.hypot(a.x - b.x, a.y - b.y) for b in places] for a in places]
    if max(map(max, lengths)) * 1000 > MAX_ROAD_M:
        raise problems.fatal(None, None, f"has nodes over {MAX_ROAD_M // 1000:,} units apart")
    area = Area.parse(
        {
            "id": Path(path).stem,
            "timezone": "UTC",
            "promise_s": None,
            "vehicles": [{"id": f"van-{k + 1}", **van} for k in range(int(header.vehicles))],
            "stops": [{"id": str(i)} for i in range(len(places))],
            "travel": {
                # Rounded up, so that a plan here also keeps the instance's own times.
                "duration_s": [[math.ceil(km * 60) for km in row] for row in lengths],
                "distance_m": [[round(km * 1000) for km in row] for row in lengths],
            },
        }
    )
    requests = []
    for i in range(1, count + 1):
        with problems.on_line(lines[i + 1]):
            fields = _request(nodes[i], nodes[count + i], header, (opens, closes))
            requests.append(resolve_request(area, Request.parse(fields)))
    problems.raise_any()
    warnings = []
    if header.route_duration < closes - opens:
        warnings.append(
            f"{path}: the route-duration limit of {header.route_duration:g} minutes is shorter "
            f"than the shift of {closes - opens} and is not modelled; routes may last longer"
        )
    return Imported(area, requests, warnings)


def _read_rows(text: str, problems: Problems) -> tuple[_Header, list[_Node], list[int]]:
    """The header, the nodes, and the line number of each."""
    rows = {n: line.split() for n, line in enumerate(text.split("\n"), 1) if line.strip()}
    if len(rows) - 1 > MAX_STOPS:
        raise problems.fatal(None, None, f"has more nodes than the limit of {MAX_STOPS:,} stops")
    values = []
    for i, (number, cells) in enumerate(rows.items()):
        with problems.on_line(number):
            values.append(_numbers(cells, _Node._fields if i else _Header._fields))
        # A file that does not even begin like an instance needs no list of its other lines.
        if i == 0:
            problems.raise_any()
    problems.raise_any()
    if len(values) < 2:
        raise problems.fatal(1, None, "needs a header line and then a line for each node")
    return _Header(*values[0]), [_Node(*row) for row in values[1:]], list(rows)


def _numbers(cells: list[str], names: tuple[str, ...]) -> list[float]:
    if len(cells) != len(names):
        raise InputError(Problem(f"needs {len(names)} numbers: {', '.join(names)}"))
    numbers = []
    for name, cell in zip(names, cells, strict=True):
        try:
            number = float(cell)
        except ValueError:
            raise InputError(Problem(f"{cell[:40]!r} is not a number", name)) from None
        if not (-_LARGEST if name in _SIGNED else 0) <= number <= _LARGEST:
            raise InputError(Problem(f"{cell[:40]} is out of range", name))
        if name in _WHOLE and not number.is_integer():
            raise InputError(Problem(f"{cell[:40]} is not a whole number", name))
        numbers.append(number)
    return numbers


def _check_nodes(header: _Header, nodes: list[_Node], lines: list[int], problems: Problems) -> None:
    count = (len(nodes) - 1) // 2
    # One style counts requests; the other counts their pickups and deliveries.
    if header.requests not in (count, 2 * count):
        message = f"{header.requests:g} does not agree with the {len(nodes)} node lines that follow"
        raise problems.fatal(lines[0], "requests", message)
    if header.vehicles > MAX_VEHICLES:
        problems.add(lines[0], "vehicles", f"is more than the limit of {MAX_VEHICLES}")
    for i, (node, line) in enumerate(zip(nodes, lines[1:], strict=True)):
        if node.id != i:
            raise problems.fatal(line, "id", f"is {node.id:g} where node {i} should be")
        if node.latest < node.earliest:
            problems.add(line, "latest", "the window ends before it starts")
        if 1 <= i <= count and node.load <= 0:
            problems.add(line, "load", "must be above 0 at a pickup")
        elif count < i <= 2 * count and node.load != -nodes[i - count].load:
            problems.add(line, "load", f"does not undo the load of pickup {i - count}")
        elif i in (0, 2 * count + 1) and node.load:
            problems.add(line, "load", "must be 0 at the depot")
    problems.raise_any()


def _request(pickup: _Node, delivery: _Node, header: _Header, shift: tuple[int, int]) -> object:
    leg = {
        "from": str(int(pickup.id)),
        "to": str(int(delivery.id)),
        "max_ride_s": round(header.ride_time * 60),
        "pickup": _window(pickup, *shift),
        "dropoff": _window(delivery, *shift),
        "board_s": round(pickup.service * 60),
        "alight_s": round(delivery.service * 60),
    }
    return {
        "id": f"r{int(pickup.id)}",
        "kind": "passenger",
        "placed_at": _MIDNIGHT + timedelta(days=-1, minutes=pickup.id - 1),
        "load": {"seat": int(pickup.load)},
        "legs": [leg],
    }


def _window(node: _Node, opens: int, closes: int) -> dict[str, datetime]:
    """The part of the window that lies in the shift, if any does."""
    earliest, latest = max(node.earliest, opens), min(node.latest, closes)
    if latest < earliest:
        earliest, latest = node.earliest, node.latest
    return {
        "earliest": _MIDNIGHT + timedelta(seconds=round(earliest * 60)),
        "latest": _MIDNIGHT + timedelta(seconds=round(latest * 60)),
    }


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
