"""Tables as spreadsheets save them: any separator, a title above the header, empty rows."""

import csv
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from konsai.formats.problems import Problems
from konsai.model.base import nearest
from konsai.model.limits import MAX_REQUEST_BYTES

_SEPARATORS = ",;\t|"
_TOP_ROWS = 30
_TOP_CHARACTERS = 512 * 1024


def folded(text: str) -> str:
    """The text without what typing varies: case, width, spaces, dashes and underscores."""
    return re.sub(r"[\s_\-\u200b]+", "", unicodedata.normalize("NFKC", text).casefold())


class Columns:
    """The columns that a kind of table may have, each with its other headings."""

    def __init__(self, headings: Mapping[str, Sequence[str]]) -> None:
        self._names = list(headings)
        self._by_heading = {folded(h): name for name, other in headings.items() for h in other}
        self._by_heading |= {folded(name): name for name in headings}

    def name_of(self, heading: str) -> str | None:
        return self._by_heading.get(folded(heading))

    def hint(self, heading: str) -> str:
        return nearest(heading, self._names) or f"; the columns are {', '.join(self._names)}"


class Row(NamedTuple):
    """`cells` holds the cells that are not empty, by column name."""

    line: int
    cells: dict[str, str]


class Table:
    """A table's header, found at once, and its rows, read as they are asked for."""

    def __init__(self, text: str, columns: Columns, problems: Problems) -> None:
        self._text, self._problems = text, problems
        self._separator, self.line, self._headings = _find_header(text, columns)
        if not any(self._headings):
            raise problems.fatal(1, None, "is empty; it needs a header row")
        self._names = [columns.name_of(heading) for heading in self._headings]
        self.names = {name for name in self._names if name}
        self.unknown = [
            h for h in self._headings if folded(h)[:1] not in "#" and not columns.name_of(h)
        ]
        for name in sorted(self.names):
            if self._names.count(name) > 1:
                same = [h for h, n in zip(self._headings, self._names, strict=True) if n == name]
                problems.add(self.line, name, f"is given twice, as {same[0]!r} and {same[1]!r}")

    def require(self, *names: str) -> None:
        for name in names:
            if name not in self.names:
                hint = nearest(name, self.unknown).replace("did you mean", "is it")
                self._problems.add(self.line, name, f"the header has no such column{hint}")

    def heading(self, name: str) -> str:
        """A column's name as the file spells it."""
        return self._headings[self._names.index(name)] if name in self.names else name

    def rows(self) -> Iterator[Row]:
        try:
            for line, cells in _records(self._text, self._separator, strict=True):
                # Pasted-together sheets repeat their header.
                if line > self.line and any(cells) and cells != self._headings:
                    yield from self._row(line, cells)
        except _UnreadableError as error:
            raise self._problems.fatal(error.line, None, error.message) from None

    def _row(self, line: int, cells: list[str]) -> Iterator[Row]:
        for i, cell in enumerate(cells):
            if cell and not (i < len(self._headings) and self._headings[i]):
                # A data frame's row numbers come first, under no heading.
                if i == 0 and cell.isdecimal():
                    continue
                message = f"column {i + 1} has a value but no heading; is a separator unquoted?"
                self._problems.add(line, None, message)
                return
        yield Row(
            line, {n: cell for n, cell in zip(self._names, cells, strict=False) if n and cell}
        )


class _UnreadableError(Exception):
    def __init__(self, line: int, message: str) -> None:
        self.line, self.message = line, message


def _records(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line that it starts on."""
    mark = re.escape(separator)
    padded = re.compile(f'("(?:[^"]|"")*+")(?: +(?={mark}|$))?')

    def without_padding(line: str) -> str:
        """Strict reading catches open quotes, but would refuse spaces after a closed one."""
        return padded.sub(r"\1", line) if '" ' in line else line

    lines = map(without_padding, _lines(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        message = "a quotation mark that opens a cell is not closed where the cell ends"
        if "field limit" in str(error):
            message = f"a cell is larger than the limit of {MAX_REQUEST_BYTES // 1024} KiB"
            message += ", or its quotation mark is never closed"
        raise _UnreadableError(line, message) from None


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _find_header(text: str, columns: Columns) -> tuple[str, int, list[str]]:
    """The separator and the row, among the first few, that give the most known columns."""
    start = text.rfind("\n", 0, len(text) - len(text.lstrip())) + 1
    blank_lines, top = text.count("\n", 0, start), text[start : start + _TOP_CHARACTERS]
    best: tuple[str, int, list[str]] = (",", 1, [])
    best_score = (0, 0)
    for separator in _SEPARATORS:
        with suppress(_UnreadableError):
            for line, cells in islice(_records(top, separator, strict=False), _TOP_ROWS):
                known = {columns.name_of(cell) for cell in cells if cell} - {None}
                score = (len(known), min(2, sum(map(bool, cells))))
                if score > best_score:
                    best, best_score = (separator, blank_lines + line, cells), score
    return best
