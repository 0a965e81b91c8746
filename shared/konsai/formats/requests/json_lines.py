"""Requests, changes, cancellations and reports as JSON lines."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace

from konsai.formats.json_text import decode_json
from konsai.formats.problems import Problems
from konsai.formats.wording import Phrase
from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUEST_BYTES
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request
from konsai.model.resolve import resolve_request, resolve_time

Line = Request | Change | Cancellation | ReportLine


def read_json_lines(text: str, area: Area, problems: Problems) -> Iterator[tuple[int, Line]]:
    """Each valid line with its number. The faults of the others go to `problems`."""
    start = text.lstrip()
    if start.startswith("[") or start.partition("\n")[0].strip() == "{":
        number = text.count("\n", 0, len(text) - len(start)) + 1
        raise problems.fatal(number, None, "write each request as one JSON object on one line")
    # Not splitlines(), which also cuts at separators that a JSON string may hold.
    for number, written in enumerate(text.split("\n"), 1):
        if written.strip():
            with problems.on_line(number):
                refuse_oversized(written)
                yield number, _parse(decode_json(written), area)


def refuse_oversized(request: str) -> None:
    if len(request.encode(errors="replace")) > MAX_REQUEST_BYTES:
        size = f"{MAX_REQUEST_BYTES // 1024} KiB"
        en, ja = f"is larger than the limit of {size}", f"上限の {size} を超えています"
        raise InputError(Problem(Phrase(en, ja)))


def json_lines_text(lines: Iterable[Line]) -> str:
    written = (
        line.model_dump(mode="json", exclude_unset=True, exclude_none=True) for line in lines
    )
    return "".join(json.dumps(fields, ensure_ascii=False) + "\n" for fields in written)


def _parse(data: object, area: Area) -> Line:
    model = _model_for(data)
    line = model.parse(data)
    if isinstance(line, Change):
        return _resolve_change(line, area)
    if line.placed_at is None:
        raise InputError(Problem("is missing; say when the request became known", "placed_at"))
    if isinstance(line, Request):
        return resolve_request(area, line)
    line = line.model_copy(update={"placed_at": resolve_time(area, line.placed_at, "placed_at")})
    if isinstance(line, Cancellation):
        return line
    vehicles = [vehicle.id for vehicle in area.vehicles]
    if line.vehicle not in vehicles:
        message = f"unknown vehicle {line.vehicle!r}{nearest(line.vehicle, vehicles)}"
        raise InputError(Problem(message, "vehicle"))
    time = resolve_time(area, line.report.time, "report.time")
    return line.model_copy(update={"report": line.report.model_copy(update={"time": time})})


def _resolve_change(line: Change, area: Area) -> Change:
    """The change with its time beside it, wherever that was written."""
    written = [time for time in (line.placed_at, line.change.placed_at) if time]
    times = {resolve_time(area, time, "placed_at") for time in written}
    if not times:
        raise InputError(Problem("is missing; say when the change became known", "placed_at"))
    if len(times) > 1:
        raise InputError(Problem("differs from change.placed_at; give only one", "placed_at"))
    try:
        request = resolve_request(area, line.request)
    except InputError as error:
        raise InputError(*(replace(p, field=f"change.{p.field}") for p in error.problems)) from None
    return Change(change=request, placed_at=request.placed_at)


def _model_for(data: object) -> type[Line]:
    """The kind of line that was meant, even if the field that marks that kind is misspelt."""
    if not isinstance(data, dict) or "legs" in data or "kind" in data:
        return Request
    if "change" in data or any(isinstance(v, dict) and "legs" in v for v in data.values()):
        return Change
    if "report" in data or "vehicle" in data:
        return ReportLine
    return Cancellation if "cancel" in data or "id" not in data else Request
