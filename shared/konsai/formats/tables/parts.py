"""Sorting a sheet's lines into headers, rows of values, titles, totals and remarks."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from konsai.formats.tables.cell_numbers import normalized
from konsai.formats.tables.columns import Columns
from konsai.formats.tables.header import TOP_ROWS, Header, holds_data
from konsai.formats.tables.sheet import Sheet, Unreadable

_TOTAL = re.compile(
    r"(?:.{0,8}[合小総累]\s*計|[日月]?計|(?:grand |sub-?|daily )?totals?|sum)"
    r"[\s:]*(?:\(?[\d,]+ ?\D{0,9}|人数|件数|passengers|trips)?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"[¥$€£]?[\d,.]+ ?\D{0,9}")
_REMARK = re.compile(r"[※*#＊]|注[\s:：)）意記]|notes?:", re.IGNORECASE)

Kind = Literal["header", "row", "title", "total", "remark"]


class Part(NamedTuple):
    """`header` is the one in force from this line on."""

    kind: Kind
    line: int
    cells: list[str]
    header: Header


def parts_of(sheet: Sheet, first: Header, columns: Columns) -> Iterator[Part]:
    """Every line that holds a value. Sheets that were pasted together have several headers."""
    header, last_line = first, 0
    # A cell or two are a title if a header comes next, and otherwise a row with faults.
    lone: list[Part] = []
    for line, cells in sheet.records():
        after_gap, last_line = line > last_line + 1, line
        if line <= first.last_line:
            if line <= first.line:
                yield Part("title" if line < first.line else "header", line, cells, first)
            continue
        if found := _header_in(line, cells, first, columns):
            yield from (part._replace(kind="title") for part in lone)
            lone.clear()
            if found.headings != header.headings:
                header = found
                yield Part("header", line, cells, header)
            continue
        part = Part(_kind(cells, header) if columns.keys else "row", line, cells, header)
        if part.kind == "row" and _may_be_title(part, after_gap) and len(lone) < TOP_ROWS:
            lone.append(part)
            continue
        yield from lone
        lone.clear()
        yield part
    yield from lone


def _header_in(line: int, cells: list[str], first: Header, columns: Columns) -> Header | None:
    if cells in first.rows:
        return first
    if holds_data(cells):
        return None
    header = Header(cells, columns, [(line, cells)])
    return header if header.is_certain else None


def _may_be_title(part: Part, after_gap: bool) -> bool:
    """It has too few values for a row. Where one is enough, only a gap sets a title apart."""
    needed, values = len(part.header.keys), len(part.cells) - part.cells.count("")
    return 0 < values <= needed and (needed > 1 or after_gap)


def _kind(cells: list[str], header: Header) -> Kind:
    values = [cell for cell in cells if cell]
    if len(values) == 1 and _REMARK.match(values[0]):
        return "remark"
    keyed = [c for name, c in zip(header.names, cells, strict=False) if c and name in header.keys]
    if 1 < len(keyed) == len(header.keys) and not any(map(_is_total, keyed)):
        return "row"
    others = [cell for cell in values if not _is_total(cell)]
    amounts = (isinstance(c, Unreadable) or _AMOUNT.fullmatch(normalized(c)) for c in others)
    return "total" if len(others) < len(values) and all(amounts) else "row"


def _is_total(cell: str) -> bool:
    return len(cell) < 40 and _TOTAL.fullmatch(normalized(cell)) is not None
