"""One uploaded sheet: its rows as they are read, compared with the area, and taken."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from pydantic import Field

from konsai.formats.problems import Finding, Problems
from konsai.formats.tables.account import layout_of, meaning_of
from konsai.formats.tables.sheet import Source
from konsai.formats.tables.table import Table
from konsai.formats.wording import Language, Phrase
from konsai.model.area import Area
from konsai.model.base import Id, Input
from konsai.model.errors import InputError
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.uploads.report import (
    ColumnReport,
    Remark,
    RowReport,
    State,
    UploadReport,
    counts_of,
)
from konsai_services.runtime.outlines import Outline

MAX_UPLOAD_BYTES = 8 * 1024 * 1024
MAX_UPLOAD_ROWS = 5_000
_LONGEST_EXAMPLE = 60

Item = TypeVar("Item", bound=Input)


class Sent(Input):
    """`file` is in base64. `columns` corrects how columns are taken, by their labels."""

    file: str
    columns: dict[str, Id | None] = Field({}, max_length=1_000)
    language: Language = "en"
    encoding: Id | None = None
    houses: bool = True
    """Whether stops are private addresses, where no column says."""


@dataclass
class Entry(Generic[Item]):
    item: Item
    state: State = "new"
    decision: dict[str, Any] | None = None


class Upload(ABC, Generic[Item]):
    """`area` is the outline's, with the names of its houses."""

    def __init__(self, backend: Backend, outline: Outline, area: Area, sent: Sent) -> None:
        self.backend, self.outline, self.area, self.sent = backend, outline, area, sent
        self.problems = Problems("file", sent.language)
        self.entries: dict[int, Entry[Item]] = {}
        self._fatal: list[Remark] = []

    @abstractmethod
    def rows(self, source: Source) -> tuple[Table, Iterable[tuple[int, Item]]]:
        """The table, and its valid rows by line."""

    @abstractmethod
    async def compare(self) -> None:
        """Give each entry its state, by what the area already has."""

    @abstractmethod
    async def take(self) -> None:
        """Store the entries that are to be taken, or as many as there is time for."""

    @property
    def notes(self) -> Mapping[str, str]:
        return {}

    def read(self, source: Source) -> None:
        """Takes seconds for a long sheet. Raises InputError if it has no table at all."""
        self.table, rows = self.rows(source)
        try:
            self.entries = {line: Entry(item) for line, item in islice(rows, MAX_UPLOAD_ROWS + 1)}
        except InputError as error:
            last = error.problems[-1]
            self._fatal.append(Remark(message=last.message, line=last.line))
        if len(self.entries) > MAX_UPLOAD_ROWS:
            en = f"has more than the limit of {MAX_UPLOAD_ROWS:,} rows; send it in parts"
            ja = f"行数が上限の {MAX_UPLOAD_ROWS:,} を超えています。分けて取り込んでください"
            self._fatal.append(Remark(message=self.problems.worded(Phrase(en, ja))))
            self.entries = {}

    def refuse(self, line: int, column: str | None, message: str) -> None:
        self.entries[line].state = "bad"
        self.problems.faults.append((line, column and self.table.heading(column), message))

    def in_state(self, *states: State) -> dict[int, Entry[Item]]:
        return {line: entry for line, entry in self.entries.items() if entry.state in states}

    @property
    def faults(self) -> list[Remark]:
        """Those of the sheet as a whole."""
        headers = {None, self.table.line, *self.table.lines_of["header"]}
        return [self._remark(f) for f in self.problems.faults if f[0] in headers] + self._fatal

    def report(self) -> UploadReport:
        rows = {line: self._row(line, entry) for line, entry in self.entries.items()}
        headers, warnings = {self.table.line, *self.table.lines_of["header"]}, []
        for line, column, message in self.problems.faults:
            if line is not None and line not in headers:
                row = rows.setdefault(line, self._row(line, None))
                row.faults.append(self._remark((None, column, message)))
        for line, column, message in self.problems.warnings:
            if line is not None and line in rows:
                rows[line].warnings.append(self._remark((None, column, message)))
            else:
                warnings.append(self._remark((line, column, message)))
        ordered = [rows[line] for line in sorted(rows)]
        return UploadReport(
            layout=layout_of(self.table),
            columns=self._columns(),
            choices=list(self.table.columns.by_name),
            faults=self.faults,
            warnings=warnings,
            rows=ordered,
            counts=counts_of(ordered),
        )

    def _row(self, line: int, entry: Entry[Item] | None) -> RowReport:
        sheet, row = self.problems.place(line)
        if entry is None:
            return RowReport(sheet=sheet, line=row, state="bad")
        item = entry.item.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        return RowReport(
            sheet=sheet, line=row, state=entry.state, item=item, decision=entry.decision
        )

    def _remark(self, found: Finding) -> Remark:
        line, column, message = found
        sheet, row = self.problems.place(line) if line else (None, None)
        return Remark(message=self.problems.worded(message), column=column, sheet=sheet, line=row)

    def _columns(self) -> list[ColumnReport]:
        return [
            ColumnReport(
                label=column.label,
                name=column.name,
                meaning=self.problems.worded(meaning_of(self.table, column, self.notes)),
                example=column.example[:_LONGEST_EXAMPLE],
            )
            for column in self.table.taken.values()
        ]
