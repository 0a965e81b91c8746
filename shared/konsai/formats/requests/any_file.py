"""A file of requests, and the rules that hold between its lines."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import NamedTuple, TypeVar

from konsai.formats.problems import Problems
from konsai.formats.requests.json_lines import Line, read_json_lines
from konsai.formats.requests.request_rows import BOOKING, RequestRows
from konsai.formats.tables.account import account_of
from konsai.formats.tables.sheet import Source
from konsai.formats.tables.source import read_source
from konsai.formats.wording import Phrase
from konsai.model.area import Area
from konsai.model.base import nearest
from konsai.model.limits import MAX_REQUESTS_PER_DATE
from konsai.model.report import ReportLine
from konsai.model.request import Cancellation, Change, Request

__all__ = [
    "Line",
    "RequestsFile",
    "checked_lines",
    "load_numbered_requests",
    "load_requests",
    "read_request_table",
    "read_requests_file",
]

_SomeLine = TypeVar("_SomeLine", bound=Line)


class RequestsFile(NamedTuple):
    """`problems` has the warnings. `account` says how a table's columns were taken."""

    lines: dict[int, Line]
    problems: Problems
    account: list[str]


def load_requests(path: str | Path, area: Area, *, encoding: str | None = None) -> list[Line]:
    """The lines of a JSON lines file, CSV file or workbook in order, with an offset on every time.

    InputError names the line and field of every fault. What was left out or guessed is warned of.
    """
    return list(load_numbered_requests(path, area, encoding=encoding).values())


def load_numbered_requests(
    path: str | Path, area: Area, *, encoding: str | None = None
) -> dict[int, Line]:
    """What `load_requests` gives, by line number."""
    lines, problems, _ = read_requests_file(path, area, encoding)
    for warning in problems.warning_texts():
        warnings.warn(warning, stacklevel=3)
    return lines


def read_requests_file(path: str | Path, area: Area, encoding: str | None = None) -> RequestsFile:
    problems = Problems(str(path))
    source = read_source(problems, encoding)
    if not isinstance(source, str) or _is_table(Path(path), source):
        requests, account = read_request_table(source, area, problems)
        return RequestsFile(dict(requests), problems, account)
    lines = checked_lines(read_json_lines(source, area, problems), area, problems)
    # A line that was refused may be the very request that another one names.
    if not problems:
        _check_references(lines, problems)
    problems.raise_any()
    return RequestsFile(lines, problems, [])


def read_request_table(
    source: Source, area: Area, problems: Problems
) -> tuple[dict[int, Request], list[str]]:
    """The requests by line, and the account of how they were read."""
    rows = RequestRows(source, area, problems)
    requests = checked_lines(rows, area, problems)
    rows.fill_in_placed_at(requests)
    problems.raise_any()
    return requests, account_of(rows.table, len(requests), BOOKING, rows.notes)


def _is_table(path: Path, text: str) -> bool:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls"):
        return True
    return path.suffix.lower() not in (".jsonl", ".ndjson") and not re.match(r"\s*([{\[]|$)", text)


def checked_lines(
    read: Iterable[tuple[int, _SomeLine]], area: Area, problems: Problems
) -> dict[int, _SomeLine]:
    """The lines by number, once no id is repeated and no date has too many."""
    lines: dict[int, _SomeLine] = {}
    first_use: dict[str, int] = {}
    per_date: Counter[date] = Counter()
    for number, line in read:
        lines[number] = line
        if not isinstance(line, Request):
            continue
        if first_use.setdefault(line.id, number) != number:
            problems.add(number, "id", problems.repeated(line.id, first_use[line.id]))
        day = area.service_date(line.first_time)
        per_date[day] += 1
        if per_date[day] > MAX_REQUESTS_PER_DATE:
            en = f"{day} has more than the limit of {MAX_REQUESTS_PER_DATE:,} requests"
            ja = f"{day} の予約が上限の {MAX_REQUESTS_PER_DATE:,} 件を超えています"
            raise problems.fatal(number, None, Phrase(en, ja))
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
