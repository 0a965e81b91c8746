"""The example village, played through the HTTP API as an app would."""

import datetime as dt
import json
import shlex
import time
from http.client import HTTPConnection
from typing import Any
from urllib.parse import quote, urlsplit

from konsai import example
from konsai.formats.requests.any_file import Line
from konsai.model.base import Input
from konsai.model.errors import InputError, Problem
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request
from konsai.model.result import Result
from konsai_services.cli.day_tables import print_day
from konsai_services.cli.terminal import output_console

_PATIENCE_S = 120


class _Village:
    def __init__(self, url: str, key: str) -> None:
        self.area = example.load_village()
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=_PATIENCE_S)
        self._headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}

    def call(self, method: str, path: str, body: object = None) -> Any:
        content = None if body is None else json.dumps(body)
        deadline = time.monotonic() + _PATIENCE_S
        while True:
            self._connection.request(
                method, f"/v1/areas/{self.area.id}{path}", content, self._headers
            )
            response = self._connection.getresponse()
            answer = json.load(response)
            if response.status not in (429, 503) or time.monotonic() > deadline:
                break
            time.sleep(1)
        # A cancellation finds nothing to cancel if its request was rejected.
        if response.status >= 400 and (method, response.status) != ("DELETE", 409):
            raise InputError(Problem(f"{method} {path}: {response.status}, {answer['detail']}"))
        return answer

    def send(self, line: Line) -> Any:
        match line:
            case Request():
                return self.call("POST", "/requests", _as_written(line))
            case Change():
                return self.call(
                    "PUT", f"/requests/{quote(line.change.id)}", _as_written(line.request)
                )
            case Cancellation():
                placed_at = quote(line.placed_at.isoformat())
                return self.call("DELETE", f"/requests/{quote(line.cancel)}?placed_at={placed_at}")
            case ReportLine():
                report = line.report.model_dump(mode="json", exclude_none=True)
                return self.call("POST", f"/vehicles/{quote(line.vehicle)}/reports", report)


def book_tomorrow(url: str, key: str) -> None:
    """The example's day with its riders, and a standing booking from the day after."""
    village, day = _Village(url, key), _tomorrow()
    office = example.office_from(day + dt.timedelta(days=1))
    for rider in office.riders:
        village.call("POST", "/riders", _as_written(rider))
    for line in _in_order(example.lines_on(day)):
        if isinstance(line, Request):
            village.send(line.model_copy(update={"rider": office.rider_of.get(line.id)}))
        elif not isinstance(line, ReportLine):
            village.send(line)
    village.call("POST", "/standing", _as_written(office.standing))


def things_to_try(url: str, key: str) -> str:
    area, day = example.load_village(), _tomorrow()
    window = {"earliest": f"{day}T14:00", "latest": f"{day}T15:30"}
    leg = {"from": area.stops[1].id, "to": area.stops[2].id, "pickup": window}
    body = json.dumps({"kind": "passenger", "legs": [leg]})
    return (
        f"\nThe village of {area.id.title()} has sample riders, and bookings for {day}.\n\n"
        f"  Console   {url}/#key={quote(key)}&date={day}\n"
        f"  API       {url}/docs\n"
        f"  Key       {key}\n\n"
        "Book a ride:\n\n"
        f"  curl {url}/v1/areas/{area.id}/requests \\\n"
        f"    -H {shlex.quote(f'Authorization: Bearer {key}')} \\\n"
        f"    -H 'Content-Type: application/json' \\\n"
        f"    -d {shlex.quote(body)}\n\n"
        "Ctrl-C stops it."
    )


def play_day(url: str, key: str) -> None:
    """Every line at its own time, on the manual clock, and then the day to its end."""
    village, console = _Village(url, key), output_console()
    lines = _in_order(example.lines_on(example.DATE))
    console.print(f"Sending {village.area.id}'s day through the four services, over HTTP:\n")
    for line in lines:
        began = time.perf_counter()
        outcome = _outcome(line, village.send(line))
        took_ms = (time.perf_counter() - began) * 1000
        console.print(f"  {line.placed_at:%a %H:%M}  {outcome:<52} {took_ms:4.0f} ms")
    village.call("PUT", "/clock", {"now": f"{example.DATE + dt.timedelta(days=1)}T00:00"})
    deadline = time.monotonic() + _PATIENCE_S
    while "fares" not in (day := village.call("GET", f"/days/{example.DATE}")):
        if time.monotonic() > deadline:
            raise InputError(Problem("the fairness-evaluator has not priced the day"))
        time.sleep(0.1)
    console.print()
    print_day(console, village.area, lines, Result.model_validate(day))


def _outcome(line: Line, answer: dict[str, Any]) -> str:
    if isinstance(line, ReportLine):
        return f"{line.vehicle:<9} {line.report.type}"
    request = line.request if isinstance(line, Change) else line
    name = request.id if isinstance(request, Request) else request.cancel
    if answer["status"] == "accepted":
        return f"{name:<9} accepted on {answer['vehicle']}, quote {answer['quote']:,}"
    if answer["status"] == "rejected":
        return f"{name:<9} rejected: {answer['reason']}"
    return f"{name:<9} {answer.get('detail', answer['status'])}"


def _as_written(given: Input) -> dict[str, Any]:
    """Without defaults, which would keep a rider's record from filling them in."""
    return given.model_dump(mode="json", exclude_unset=True, exclude_none=True)


def _in_order(lines: list[Line]) -> list[Line]:
    return sorted(lines, key=lambda line: line.placed_at.timestamp() if line.placed_at else 0)


def _tomorrow() -> dt.date:
    return dt.datetime.now(example.load_village().zone).date() + dt.timedelta(days=1)
