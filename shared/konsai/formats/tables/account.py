"""Saying what was read from a table, and how each column was taken."""

from collections.abc import Mapping

from konsai.formats.tables.section import TakenColumn
from konsai.formats.tables.table import Table
from konsai.formats.wording import Phrase, in_japanese

_LEFT_OUT = Phrase("left out", "読みません")
_NOT_ROWS = {
    "title": Phrase("title", "表題"),
    "header": Phrase("header", "見出し"),
    "total": Phrase("totals, left out", "合計（読みません）"),
}


def account_of(
    table: Table, count: int, noun: Phrase, notes: Mapping[str, str] | None = None
) -> list[str]:
    """Lines for a terminal. `notes` add to some columns' meanings, by their names."""
    worded = table.problems.worded
    read = Phrase(
        f"read {count:,} {noun}{'s' * (count != 1)}", f"{noun.ja}を {count:,} 件読みました"
    )
    lines = [f"{table.problems.file}: {worded(read)}"]
    lines += [f"  {line}" for line in layout_of(table)]
    for column in table.taken.values():
        name = f" ({column.name})" if column.name not in (None, column.label) else ""
        lines.append(f"  {column.label}{name}: {worded(meaning_of(table, column, notes))}")
    return lines


def layout_of(table: Table) -> list[str]:
    """Which lines were not taken as rows."""
    said = []
    for kind, lines in table.lines_of.items():
        if what := _NOT_ROWS.get(kind):
            where = table.problems.lines_named(lines)
            said.append(table.problems.worded(where + ": " + what))
    return said


def meaning_of(table: Table, column: TakenColumn, notes: Mapping[str, str] | None = None) -> str:
    if column.name is None:
        return _LEFT_OUT
    meaning = table.columns.by_name[column.name].meaning
    note = (notes or {}).get(column.name)
    if not note:
        return meaning
    return Phrase(f"{meaning} ({note})", f"{in_japanese(meaning)}（{in_japanese(note)}）")
