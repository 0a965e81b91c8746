"""Tables as offices keep them: titles, several headers, several sheets, totals, ditto marks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from konsai.formats.problems import Problems
from konsai.formats.tables.columns import Columns
from konsai.formats.tables.delimited import text_sheet
from konsai.formats.tables.header import Header, first_header, holds_data
from konsai.formats.tables.parts import Kind, Part, parts_of
from konsai.formats.tables.section import Section, Taken
from konsai.formats.tables.sheet import BrokenRecordError, Record, Sheet, Source
from konsai.formats.wording import Phrase, is_japanese

__all__ = ["EMPTY", "Columns", "Row", "Table"]

EMPTY = Phrase("is empty", "空欄です")
_NO_HEADER = Phrase("is empty; it needs a header row", "空です。見出しの行が必要です")
_NOT_THIS_TABLE = Phrase(
    "it has no header of this kind of table", "この種類の表の見出しがありません"
)
_ABOVE_HEADER = Phrase(
    "stands above a header, and is left out; if it is a row of the table, move it below",
    "見出しより上にあるため読みません。表の行であれば、見出しの下へ移してください",
)
_REMARK = Phrase("is taken for a remark, and left out", "注記とみなし、読みません")


class Row(NamedTuple):
    """`cells` holds the cells that are not empty, by column name."""

    line: int
    cells: dict[str, str]


class Table:
    """A table's first header, found at once, and its rows, read as they are asked for.

    `names` and `heading` go by the header above the row that was last given.
    """

    def __init__(self, source: Source, columns: Columns, problems: Problems) -> None:
        self.columns, self.problems = columns, problems
        self.taken: Taken = {}
        self.lines_of: dict[Kind, list[int]] = defaultdict(list)
        self._required: list[tuple[Sequence[str], str]] = []
        self._sheets = self._with_headers(
            [text_sheet(source, columns)] if isinstance(source, str) else source
        )
        if not self._sheets:
            raise problems.fatal(1, None, _NO_HEADER)
        _, first, offset = self._sheets[0]
        self.line = offset + first.line
        self.japanese = is_japanese("".join(first.headings))
        problems.japanese_too |= self.japanese
        self._enter(first, self.line)

    @property
    def names(self) -> set[str]:
        return self._section.header.known

    @property
    def unknown(self) -> list[str]:
        """The headings that name no column."""
        return self._section.unknown

    def require(self, *names: str) -> None:
        """Each of these columns, under every header."""
        for name in names:
            self.require_one_of([name], "has no such column")

    def require_one_of(self, names: Sequence[str], lack: str) -> None:
        """`lack` ends the English message, which begins "the header"."""
        self._required.append((names, lack))
        self._section.require_one_of(names, lack)

    def refuse_header(self, message: str) -> None:
        self._section.refuse(None, message)

    def heading(self, name: str) -> str:
        """A column's name as the file spells it."""
        return self._section.headings.get(name, name)

    def rows(self) -> Iterator[Row]:
        """Those under a header with faults are not given."""
        try:
            for sheet, part in self._parts():
                if part.kind != "row":
                    self._note(part)
                elif not self._section.usable:
                    continue
                elif cells := self._section.cells(part.line, part.cells, sheet.separator):
                    if why := sheet.warnings and sheet.warnings.get(
                        self.problems.place(part.line)[1]
                    ):
                        self.problems.warn(part.line, None, why)
                    yield Row(part.line, cells)
        except BrokenRecordError as error:
            raise self.problems.fatal(error.line, None, error.message) from None

    def values_in(self, names: Collection[str]) -> Iterator[str]:
        """All the cells of some columns, for what one cell cannot settle by itself."""
        with suppress(BrokenRecordError):
            for _, (kind, _, cells, header) in self._parts():
                if kind == "row":
                    named = zip(header.names, cells, strict=False)
                    yield from (cell for name, cell in named if cell and name in names)

    def _with_headers(self, sheets: Sequence[Sheet]) -> list[tuple[Sheet, Header, int]]:
        """The sheets to read, each with its first header and the number of lines before it."""
        found = [(s, h) for s in sheets if (h := first_header(self._top(s), self.columns))]
        headers = [header for sheet, header in found if not sheet.left_out]
        best = max(headers, key=lambda header: header.score, default=None)
        kept, offset = [], 0
        for sheet, header in found:
            if sheet.left_out or not (header.is_certain or header is best):
                why = sheet.left_out or _NOT_THIS_TABLE
                en, ja = (
                    f"left out the sheet {sheet.name!r}: ",
                    f"シート {sheet.name!r} は読みません: ",
                )
                self.problems.warn(None, None, Phrase(en, ja) + why)
                continue
            if len(sheets) > 1 and sheet.name:
                self.problems.sheet_after[offset] = sheet.name
            kept.append((sheet, header, offset))
            offset += sheet.last_line
        return kept

    def _top(self, sheet: Sheet) -> Iterator[Record]:
        """A broken line below the header is reported in its turn, with the faults above it."""
        any_read = False
        try:
            for record in sheet.records():
                any_read = True
                yield record
        except BrokenRecordError as error:
            if not any_read:
                raise self.problems.fatal(error.line, None, error.message) from None

    def _parts(self) -> Iterator[tuple[Sheet, Part]]:
        for sheet, first, offset in self._sheets:
            for part in parts_of(sheet, first, self.columns):
                yield sheet, part._replace(line=part.line + offset) if offset else part

    def _note(self, part: Part) -> None:
        self.lines_of[part.kind].append(part.line)
        if part.kind == "header" and part.header is not self._section.header:
            self._enter(part.header, part.line)
        elif part.kind == "remark":
            self.problems.warn(part.line, None, _REMARK)
        elif part.kind == "title" and _may_be_a_row(part.cells):
            self.problems.warn(part.line, None, _ABOVE_HEADER)

    def _enter(self, header: Header, line: int) -> None:
        self._section = Section(header, line, self.columns, self.problems, self.taken)
        for names, lack in self._required:
            self._section.require_one_of(names, lack)


def _may_be_a_row(cells: list[str]) -> bool:
    pieces = [piece for cell in cells for piece in cell.replace("\t", ";").split(";") if piece]
    pieces = pieces if len(pieces) > 1 else "".join(pieces).split(",")
    return len(pieces) >= 3 or (len(pieces) == 2 and holds_data(pieces))
