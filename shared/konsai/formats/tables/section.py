"""The part of a table below one header: what is wrong with the header, and each row's cells."""

from collections.abc import Sequence
from dataclasses import dataclass

from konsai.formats.problems import Problems
from konsai.formats.tables.columns import Columns
from konsai.formats.tables.delimited import swallows_rows
from konsai.formats.tables.header import Header
from konsai.formats.tables.sheet import Unreadable
from konsai.formats.wording import Phrase

_DITTO = {"〃", "同上", "仝", "ditto", "Ditto"}
_NOTHING_ABOVE = Phrase("repeats the row above, which has no value", "上の行に値がありません")
_MOST_LISTED = 12


@dataclass
class TakenColumn:
    """How one of a file's columns is taken. `name` is None if it is left out."""

    label: str
    name: str | None
    example: str = ""


Taken = dict[tuple[str, str | None], TakenColumn]


class Section:
    """It is `usable` until its header has a fault. Its columns are added to `taken`."""

    def __init__(
        self, header: Header, line: int, columns: Columns, problems: Problems, taken: Taken
    ) -> None:
        self.header, self.line, self.usable = header, line, True
        self._columns, self._problems, self._taken = columns, problems, taken
        self.headings: dict[str, str] = {}
        self.unknown: list[str] = []
        self._read = [(i, name) for i, name in enumerate(header.names) if name]
        self._without_values = set(range(len(header.names)))
        self._above: dict[str, str] = {}
        for heading, label, name in zip(header.headings, header.labels, header.names, strict=False):
            if heading:
                taken.setdefault((label, name), TakenColumn(label, name))
            if name is None:
                self.unknown += [label] if heading else []
            elif name not in self.headings:
                self.headings[name] = heading or label
            elif not columns.by_name[name].joins:
                first = self.headings[name]
                en = f"is given twice, as {first!r} and {label!r}; put # before one to leave it out"
                ja = f"{first!r} と {label!r} が同じ列です。読まない方の頭に # を付けてください"
                self.refuse(name, Phrase(en, ja))
        self._misspelt = self._refuse_misspellings() if columns.keys else set()

    def refuse(self, field: str | None, message: str) -> None:
        self.usable = False
        self._problems.add(self.line, field, message)

    def require_one_of(self, names: Sequence[str], lack: str) -> None:
        if not (self.header.known | self._misspelt).isdisjoint(names):
            return
        usual = " か ".join(self._columns.usual_heading(name) for name in names[:3])
        message = Phrase(f"the header {lack}", f"見出しに {usual} の列がありません")
        if listed := ", ".join(map(repr, self.unknown[:_MOST_LISTED])):
            en = f"; if it is one of {listed}, rename that"
            message += Phrase(en, f"。{listed} のどれかであれば、見出しを変えてください")
        self.refuse(names[0] if len(names) == 1 else None, message)

    def cells(self, line: int, written: list[str], separator: str | None) -> dict[str, str]:
        """The row's values by column name. A row with a fault has none."""
        problems, labels = self._problems, self.header.labels
        faults, width = len(problems), len(written)
        if width > len(labels):
            self._check_overhang(line, written)
        for i in [i for i in self._without_values if i < width and written[i]]:
            self._first_value(i, written[i])
        if separator and "\n" in "".join(written):
            self._check_quotes(line, written, separator)
        cells: dict[str, str] = {}
        for i, name in self._read:
            if i >= width or not (cell := written[i]):
                continue
            if isinstance(cell, Unreadable):
                problems.add(line, labels[i], cell.why)
            elif cell not in _DITTO or not self._columns.keys:
                cells[name] = f"{cells[name]}\n{cell}" if name in cells else cell
            elif name in self._above:
                cells[name] = self._above[name]
            else:
                problems.add(line, labels[i], _NOTHING_ABOVE)
        self._above = cells
        return cells if len(problems) == faults else {}

    def _refuse_misspellings(self) -> set[str]:
        """A column that would change what a row means is not left out for a slip of the finger."""
        found = set()
        for label in self.unknown:
            meant = self._columns.misspelt(label, self.header.known)
            if (
                meant
                and label not in self._columns.chosen
                and not self._columns.by_name[meant].joins
            ):
                en = f"unknown column; did you mean {meant!r}? To leave it out, put # before it"
                ja = f"不明な列です。{meant!r} の誤記でなければ、見出しの頭に # を付けてください"
                self.refuse(label, Phrase(en, ja))
                found.add(meant)
        return found

    def _first_value(self, i: int, cell: str) -> None:
        self._without_values.remove(i)
        label, name = self.header.labels[i], self.header.names[i]
        column = self._taken.setdefault((label, name), TakenColumn(label, name))
        if not column.example and name is None and label not in self._columns.chosen:
            en = f"left out {label!r}, a column that holds values"
            ja = f"列 {label!r} には値がありますが、読みません"
            self._problems.warn(self.line, None, Phrase(en, ja))
        column.example = column.example or cell

    def _check_overhang(self, line: int, written: list[str]) -> None:
        for i in range(len(self.header.labels), len(written)):
            if written[i]:
                en = f"column {i + 1} has a value but no heading; is a separator unquoted?"
                ja = f"{i + 1} 列目の値に見出しがありません。セルの中に区切り文字がありませんか？"
                self._problems.add(line, None, Phrase(en, ja))
                return

    def _check_quotes(self, line: int, written: list[str], separator: str) -> None:
        width = sum(map(bool, self.header.headings))
        for label, cell in zip(self.header.labels, written, strict=False):
            if swallows_rows(cell, separator, width):
                last = line + "".join(written).count("\n")
                en = f"a quotation mark makes one cell of the text up to line {last}, which looks "
                en += "like more rows; they are not read. Close the quotation mark, or remove it"
                ja = f"引用符のため、{last} 行目までが 1 つのセルになっています。"
                ja += "その間の行は読みません。引用符を閉じるか、消してください"
                self._problems.warn(line, label, Phrase(en, ja))
