"""Telling a header from the titles above it and the rows below it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice, zip_longest

from konsai.formats.tables.columns import Columns, labels_of
from konsai.formats.tables.sheet import DATUM, Record, Sheet

TOP_ROWS = 30
_WIDEST = 1_000


class Header:
    """`rows` are the one or two that it is written in, which end on `last_line`."""

    def __init__(self, headings: list[str], columns: Columns, rows: Sequence[Record]) -> None:
        self.headings, self.keys = headings, columns.keys
        self.line, self.last_line = rows[0][0], rows[-1][0]
        self.rows = [cells for _, cells in rows]
        self.names = columns.names_of(headings[:_WIDEST])
        self.known = {name for name in self.names if name}

    @cached_property
    def labels(self) -> list[str]:
        return labels_of(self.headings[:_WIDEST])

    @property
    def is_certain(self) -> bool:
        """It cannot be a title or a row of values."""
        keyed = not self.keys or not self.known.isdisjoint(self.keys)
        return keyed and len(self.known) >= 2 and not holds_data(self.headings)

    @property
    def is_whole(self) -> bool:
        """It has all that a row needs, which may be one column."""
        return (
            bool(self.keys) and self.known.issuperset(self.keys) and not holds_data(self.headings)
        )

    @property
    def score(self) -> tuple[bool, int, int]:
        return self.is_certain, len(self.known), min(3, sum(map(bool, self.headings)))


def holds_data(cells: Iterable[str]) -> bool:
    return any(map(DATUM.search, cells))


def first_header(records: Iterable[Record], columns: Columns) -> Header | None:
    """The first certain header among the top rows, or else the likeliest. None if it is empty."""
    top = list(islice(records, TOP_ROWS))
    headers = [Header(record[1], columns, [record]) for record in top]
    for i in range(len(top) - 1):
        if top[i + 1][0] == top[i][0] + 1 and not holds_data(top[i + 1][1]):
            both = Header(_stacked(top[i][1], top[i + 1][1], columns), columns, top[i : i + 2])
            if both.is_certain and _needs_both_rows(both, headers[i], headers[i + 1]):
                return both
        if (headers[i].is_certain or headers[i].is_whole) and not _is_title(headers[i:]):
            return headers[i]
    return max(headers, key=lambda header: header.score, default=None)


def _is_title(rows: Sequence[Header]) -> bool:
    """The first may hold headings' words, but then the real header comes before any row does."""
    needed = len(rows[0].keys)
    for row in rows[1:]:
        if row.is_certain:
            return True
        if needed < 2 or sum(map(bool, row.headings)) > needed:
            return False
    return False


def has_keys(sheet: Sheet, columns: Columns) -> bool:
    """Whether the sheet is a table of that kind."""
    header = first_header(sheet.readable_records(), columns)
    return header is not None and header.known.issuperset(columns.keys)


def _needs_both_rows(both: Header, upper: Header, lower: Header) -> bool:
    """Below a whole header come values, and above one come titles, whatever words they hold."""
    keys = set(both.keys)
    if any(len(row.known) >= 2 and keys <= row.known for row in (upper, lower)):
        # 乗車 and 降車 name the places by themselves, but may head 場所 and 時刻.
        joined = [h for h in both.headings if h not in (*upper.headings, *lower.headings)]
        if not any(both.names[both.headings.index(heading)] for heading in joined):
            return False
    return len(both.known) > max(len(upper.known), len(lower.known))


def _stacked(upper: list[str], lower: list[str], columns: Columns) -> list[str]:
    """Headings in two rows, such as 乗車 above 場所 and 時刻."""
    headings, group = [], ""
    for above, below in islice(zip_longest(upper, lower, fillvalue=""), _WIDEST):
        group = above or group
        options = [f"{group} {below}", below] if below and below != above else [above]
        known = (option for option in options if columns.names_of([option])[0])
        headings.append(next(known, options[0]).strip())
    return headings
