"""A file of requests, and the rules that hold between its lines."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TypeVar

from konsai.formats.problems import Problems
from konsai.formats.requests.csv_file import RequestRows
from konsai.formats.requests.json_lines import Line, read_json_lines
from konsai.formats.tables.text_file import read_text
from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.limits import MAX_REQUESTS_FILE_BYTES, MAX_REQUESTS_PER_DATE
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request

__all__ = ["Line", "load_numbered_requests", "load_requests", "read_request_table"]

_SomeLine = TypeVar("_SomeLine", bound=Line)


def load_requests(path: str | Path, area: Area, *, encoding: str | None = None) -> list[Line]:
    """The lines of a JSON lines or CSV file in its order, with an offset on every time.

    InputError names the line and field of every fault.
    """
    return list(load_numbered_requests(path, area, encoding=encoding).values())


def load_numbered_requests(
    path: str | Path, area: Area, *, encoding: str | None = None
) -> dict[int, Line]:
    """What `load_requests` gives, by line number."""
    text = read_text(path, MAX_REQUESTS_FILE_BYTES, encoding)
    problems = Problems(str(path))
    if _is_table(Path(path), text):
        return dict(read_request_table(text, area, problems))
    lines = _check_ids_and_counts(read_json_lines(text, area, problems), area, problems)
    # A line that was refused may be the very request that another one names.
    if not problems:
        _check_references(lines, problems)
    problems.raise_any()
    return lines


def read_request_table(text: str, area: Area, problems: Problems) -> dict[int, Request]:
    rows = RequestRows(text, area, problems)
    requests = _check_ids_and_counts(rows, area, problems)
    rows.fill_in_placed_at(requests)
    problems.raise_any()
    return requests


def _is_table(path: Path, text: str) -> bool:
    if path.suffix.lower() in (".csv", ".tsv"):
        return True
    return path.suffix.lower() not in (".jsonl", ".ndjson") and not re.match(r"\s*([{\[]|$)", text)


def _check_ids_and_counts(
    read: Iterable[tuple[int, _SomeLine]], area: Area, problems: Problems
) -> dict[int, _SomeLine]:
    lines: dict[int, _SomeLine] = {}
    first_use: dict[str, int] = {}
    per_date: Counter[date] = Counter()
    for number, line in read:
        lines[number] = line
        if not isinstance(line, Request):
            continue
        if first_use.setdefault(line.id, number) != number:
            problems.add(number, "id", f"{line.id!r} is repeated from line {first_use[line.id]}")
        day = area.service_date(line.first_time)
        per_date[day] += 1
        if per_date[day] > MAX_REQUESTS_PER_DATE:
            message = f"{day} has more than the limit of {MAX_REQUESTS_PER_DATE:,} requests"
            raise problems.fatal(number, None, message)
    return lines


def _check_references(lines: dict[int, Line], problems: Problems) -> None:
    legs = {line.id: len(line.legs) for line in lines.values() if isinstance(line, Request)}
    for line in lines.values():
        # A change may add legs, which later lines can then name.
        if isinstance(line, Change) and line.change.id in legs:
            legs[line.change.id] = max(legs[line.change.id], len(line.change.legs))
    for number, line in lines.items():
        if isinstance(line, Cancellation):
            field, name, leg_field, leg = "cancel", line.cancel, "from_leg", line.from_leg
        elif isinstance(line, Change):
            field, name, leg_field, leg = "change.id", line.change.id, "", 0
        elif isinstance(line, ReportLine) and line.report.request is not None:
            field, name = "report.request", line.report.request
            leg_field, leg = "report.leg", line.report.leg or 0
        else:
            continue
        if name not in legs:
            hint = nearest(name, legs) if len(problems) < 20 else ""
            problems.add(number, field, f"the file has no request {name!r}{hint}")
        elif leg >= legs[name]:
            problems.add(number, leg_field, f"{name!r} has no leg {leg}; legs count from 0")
