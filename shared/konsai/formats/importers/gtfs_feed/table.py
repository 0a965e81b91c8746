"""A table as a program wrote it: one header, and every later line a row.

An office's sheet needs guesses about titles, totals and remarks. A feed must not be guessed at, and
may have a million rows.
"""

from collections.abc import Collection, Iterator, Sequence

from konsai.formats.problems import Problems
from konsai.formats.tables.columns import Columns
from konsai.formats.tables.delimited import swallows_rows, text_sheet
from konsai.formats.tables.header import Header, first_header
from konsai.formats.tables.sheet import BrokenRecordError
from konsai.formats.tables.table import EMPTY, Row

_MORE_ROWS = "a quotation mark makes one cell of several rows"


class FeedTable:
    """After `rows`, `count` is how many there were, and `filled` the headings above any value."""

    def __init__(self, text: str, names: Collection[str], problems: Problems) -> None:
        self._columns, self._problems = Columns(dict.fromkeys(names, ())), problems
        self._sheet = text_sheet(text, self._columns)
        self.count = 0
        self.filled: list[str] = []

    def rows(self, required: Sequence[str]) -> Iterator[Row]:
        """Those that have every `required` column."""
        try:
            if header := first_header(self._sheet.records(), self._columns):
                yield from self._rows_under(header, required)
        except BrokenRecordError as error:
            raise self._problems.fatal(error.line, None, error.message) from None

    def _rows_under(self, header: Header, required: Sequence[str]) -> Iterator[Row]:
        headings = [name or other for name, other in zip(header.names, header.labels, strict=True)]
        width, filled = len(headings), set[str]()
        for line, written in self._sheet.records():
            if line < header.line and sum(map(bool, written)) > 2:
                self._problems.add(line, None, "stands above the header")
            if line <= header.last_line or written == header.headings:
                continue
            if not self.count:
                self._check_header(header, required)
            self.count += 1
            cells = {name: cell for name, cell in zip(headings, written, strict=False) if cell}
            filled.update(cells)
            if any(written[width:]):
                self._problems.add(line, None, "has more cells than headings; is a comma unquoted?")
            elif "\n" in "".join(written) and any(map(self._swallows_rows, written)):
                self._problems.add(line, None, _MORE_ROWS)
            elif empty := [name for name in required if name not in cells]:
                self._problems.add(line, empty[0], EMPTY)
            else:
                yield Row(line, cells)
        self.filled = [heading for heading in headings if heading in filled]

    def _swallows_rows(self, cell: str) -> bool:
        return swallows_rows(cell, self._sheet.separator or ",", 2)

    def _check_header(self, header: Header, required: Sequence[str]) -> None:
        for name in required:
            if name not in header.known:
                raise self._problems.fatal(header.line, name, "the header has no such column")
        for name in sorted(header.known):
            if header.names.count(name) > 1:
                raise self._problems.fatal(header.line, name, "is in the header twice")
