"""Tables as offices keep them: titles, several headers, several sheets, totals, ditto marks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from konsai.formats.problems import Problems
from konsai.formats.tables.columns import Column, Columns
from konsai.formats.tables.delimited import swallows_rows, text_sheet
from konsai.formats.tables.header import Header, first_header, holds_data
from konsai.formats.tables.parts import Kind, Part, parts_of
from konsai.formats.tables.sheet import BrokenRecordError, Record, Sheet, Source, Unreadable
from konsai.formats.wording import Phrase, is_japanese

__all__ = ["EMPTY", "Column", "Columns", "Row", "Table", "TakenColumn"]

EMPTY = Phrase("is empty", "空欄です")
_DITTO = {"〃", "同上", "仝", "ditto", "Ditto"}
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


@dataclass
class TakenColumn:
    """How one of a file's columns is taken. `name` is None if it is left out."""

    label: str
    name: str | None
    example: str = ""


class Table:
    """A table's first header, found at once, and its rows, read as they are asked for.

    `names` and `heading` go by the header above the row that was last given.
    """

    def __init__(self, source: Source, columns: Columns, problems: Problems) -> None:
        self.columns, self.problems = columns, problems
        self.taken: dict[tuple[str, str | None], TakenColumn] = {}
        self.lines_of: dict[Kind, list[int]] = defaultdict(list)
        self._required: dict[tuple[str, ...], str] = {}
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
        return self._header.known

    @property
    def unknown(self) -> list[str]:
        """The headings that name no column."""
        named = zip(self._header.headings, self._header.labels, self._header.names, strict=False)
        return [label for heading, label, name in named if heading and not name]

    def require(self, *names: str) -> None:
        """Each of these columns, under every header."""
        for name in names:
            self.require_one_of([name], "has no such column")

    def require_one_of(self, names: Sequence[str], lack: str) -> None:
        """`lack` ends the English message, which begins "the header"."""
        self._required[tuple(names)] = lack
        self._check_for(tuple(names), self.line)

    def heading(self, name: str) -> str:
        """A column's name as the file spells it."""
        return self._headings.get(name, name)

    def rows(self) -> Iterator[Row]:
        """Those under a header with faults are not given."""
        above: dict[str, str] = {}
        try:
            for sheet, part in self._parts():
                if part.kind != "row":
                    self._note(part)
                elif self._usable and (cells := self._cells(sheet, part, above)):
                    above = cells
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
        if part.kind == "header" and part.header is not self._header:
            self._enter(part.header, part.line)
        elif part.kind == "remark":
            self.problems.warn(part.line, None, _REMARK)
        elif part.kind == "title" and _may_be_a_row(part.cells):
            self.problems.warn(part.line, None, _ABOVE_HEADER)

    def _enter(self, header: Header, line: int) -> None:
        self._header, self._header_line, self._usable = header, line, True
        self._headings: dict[str, str] = {}
        self._read = [(i, name) for i, name in enumerate(header.names) if name]
        # The columns in which no value has been seen yet.
        self._unseen = set(range(len(header.names)))
        for i, (label, name) in enumerate(zip(header.labels, header.names, strict=True)):
            if header.headings[i]:
                self.taken.setdefault((label, name), TakenColumn(label, name))
            if name is None:
                continue
            first = self._headings.setdefault(name, header.headings[i] or label)
            if header.names.index(name) < i and not self.columns.by_name[name].joins:
                en = f"is given twice, as {first!r} and {label!r}; put # before one to leave it out"
                ja = f"{first!r} と {label!r} が同じ列です。読まない方の頭に # を付けてください"
                self.refuse_header(line, name, Phrase(en, ja))
        self._refuse_misspellings(line)
        for names in self._required:
            self._check_for(names, line)

    def refuse_header(self, line: int, field: str | None, message: str) -> None:
        """Note a fault of the header in force, whose rows are then passed over."""
        self._usable = False
        self.problems.add(line, field, message)

    def _refuse_misspellings(self, line: int) -> None:
        """A column that would change what a row means is not left out for a slip of the finger."""
        for label in self.unknown if self.columns.keys else ():
            meant = label not in self.columns.chosen and self.columns.misspelt(label, self.names)
            if meant and not self.columns.by_name[meant].joins:
                en = f"unknown column; did you mean {meant!r}? To leave it out, put # before it"
                ja = f"不明な列です。{meant!r} の誤記でなければ、見出しの頭に # を付けてください"
                self.refuse_header(line, label, Phrase(en, ja))

    def _check_for(self, names: tuple[str, ...], line: int) -> None:
        if not self.names.isdisjoint(names):
            return
        unknown = self.unknown
        if self.columns.keys and any(
            self.columns.misspelt(u, self.names) in names for u in unknown
        ):
            return
        usual = " か ".join(self.columns.usual_heading(name) for name in names[:3])
        message = Phrase(
            f"the header {self._required[names]}", f"見出しに {usual} の列がありません"
        )
        if unknown:
            listed = ", ".join(map(repr, unknown[:12]))
            en, ja = (
                f"; if it is one of {listed}, rename that",
                f"。{listed} のどれかであれば、見出しを変えてください",
            )
            message += Phrase(en, ja)
        self.refuse_header(line, names[0] if len(names) == 1 else None, message)

    def _cells(self, sheet: Sheet, part: Part, above: dict[str, str]) -> dict[str, str] | None:
        """The row by column name. None if it has a fault."""
        _, line, written, header = part
        faults, width = len(self.problems), len(written)
        if width > len(header.names):
            self._check_overhang(part)
        for i in [i for i in self._unseen if i < width and written[i]]:
            self._first_value(i, written[i])
        if sheet.separator and "\n" in "".join(written):
            self._check_quotes(sheet.separator, part)
        cells: dict[str, str] = {}
        for i, name in self._read:
            if i >= width or not (cell := written[i]):
                continue
            if isinstance(cell, Unreadable):
                self.problems.add(line, header.labels[i], cell.why)
            elif cell in _DITTO and self.columns.keys:
                if name not in above:
                    en, ja = "repeats the row above, which has no value", "上の行に値がありません"
                    self.problems.add(line, header.labels[i], Phrase(en, ja))
                cells[name] = above.get(name, cell)
            else:
                cells[name] = f"{cells[name]}\n{cell}" if name in cells else cell
        if cells and sheet.warnings and (why := sheet.warnings.get(self.problems.place(line)[1])):
            self.problems.warn(line, None, why)
        if len(self.problems) > faults:
            above.clear()
            return None
        return cells

    def _first_value(self, i: int, cell: str) -> None:
        self._unseen.remove(i)
        label, name = self._header.labels[i], self._header.names[i]
        column = self.taken.setdefault((label, name), TakenColumn(label, name))
        if not column.example and name is None and label not in self.columns.chosen:
            en = f"left out {label!r}, a column that holds values"
            ja = f"列 {label!r} には値がありますが、読みません"
            self.problems.warn(self._header_line, None, Phrase(en, ja))
        column.example = column.example or cell

    def _check_overhang(self, part: Part) -> None:
        for i in range(len(part.header.names), len(part.cells)):
            if part.cells[i]:
                en = f"column {i + 1} has a value but no heading; is a separator unquoted?"
                ja = f"{i + 1} 列目の値に見出しがありません。セルの中に区切り文字がありませんか？"
                self.problems.add(part.line, None, Phrase(en, ja))
                return

    def _check_quotes(self, separator: str, part: Part) -> None:
        width = sum(map(bool, part.header.headings))
        for label, cell in zip(part.header.labels, part.cells, strict=False):
            if swallows_rows(cell, separator, width):
                last = part.line + "".join(part.cells).count("\n")
                en = f"a quotation mark makes one cell of the text up to line {last}, which looks "
                en += "like more rows; they are not read. Close the quotation mark, or remove it"
                ja = f"引用符のため、{last} 行目までが 1 つのセルになっています。"
                ja += "その間の行は読みません。引用符を閉じるか、消してください"
                self.problems.warn(part.line, label, Phrase(en, ja))


def _may_be_a_row(cells: list[str]) -> bool:
    pieces = [piece for cell in cells for piece in cell.replace("\t", ";").split(";") if piece]
    pieces = pieces if len(pieces) > 1 else "".join(pieces).split(",")
    return len(pieces) >= 3 or (len(pieces) == 2 and all(holds_data([p]) for p in pieces))
