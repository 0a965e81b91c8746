"""A feed's tables, with an account of what was taken from them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from konsai.formats.importers.gtfs_feed.archive import Archive
from konsai.formats.importers.gtfs_feed.table import FeedTable
from konsai.formats.phrases import counted
from konsai.formats.problems import Problems
from konsai.formats.tables.cell_numbers import whole_number
from konsai.formats.tables.table import Row
from konsai.model.base import quoted
from konsai.model.errors import InputError, Problem

Value = TypeVar("Value")

_ANY_COUNT = range(10**18)
ABOVE_ZERO = _ANY_COUNT[1:]


class Feed(Archive):
    def __init__(self, path: Path, encoding: str | None) -> None:
        super().__init__(path, encoding)
        self.warnings: list[str] = []
        self._account: dict[str, list[str]] = {}

    def warn(self, message: str) -> None:
        self.warnings.append(f"{self.path}: {message}")

    def problems_in(self, name: str) -> Problems:
        return Problems(str(self.path / name))

    def rows(
        self,
        name: str,
        uses: Mapping[str, str],
        required: Sequence[str] = (),
        problems: Problems | None = None,
    ) -> Iterator[Row]:
        """The rows that have every `required` column. `uses` says what each column is read for.

        A missing table has none. Faults go to `problems`, or else are raised after the last row.
        """
        if name not in self.names:
            return
        faults = self.problems_in(name) if problems is None else problems
        table = FeedTable(self.text(name), uses, faults)
        yield from table.rows(required)
        if problems is None:
            faults.raise_any()
        self.record(name, counted(table.count, "row"), {c: uses.get(c) for c in table.filled})

    def record(self, name: str, size: str, uses: Mapping[str, str | None]) -> None:
        """`uses` has each column that holds values, with None if it is not used."""
        columns: dict[str | None, list[str]] = {}
        for column, use in sorted(uses.items(), key=lambda item: item[1] is None):
            columns.setdefault(use, []).append(column)
        lines = [f"  {', '.join(names)}: {use or 'not used'}" for use, names in columns.items()]
        self._account[name] = [f"{name}: {size}", *lines]

    def account(self) -> list[str]:
        """What was read and how, and then the files that were not."""
        unread = ", ".join(name for name in self.names if name not in self._account)
        lines = [line for lines in self._account.values() for line in lines]
        lines += [f"not used: {unread}"] if unread else []
        return [f"{self.path}:", *(f"  {line}" for line in lines)]

    @contextmanager
    def or_else(self, loss: str) -> Iterator[None]:
        """A fault in a table that the area can do without is a warning, which ends with `loss`."""
        try:
            yield
        except InputError as error:
            more = len(error.problems) - 1
            others = f" (and {counted(more, 'more fault')})" if more else ""
            self.warnings.append(f"{error.problems[0]}{others}; {loss}")


def cell(row: Row, column: str, read: Callable[[str], Value], kind: str) -> Value:
    """The cell as `read` takes it, or an InputError that says it is not `kind`."""
    text = row.cells.get(column, "")
    try:
        return read(text)
    except (ValueError, LookupError, ArithmeticError):
        raise InputError(Problem(f"{quoted(text)} is not {kind}", column)) from None


def whole_in(row: Row, column: str, allowed: range = _ANY_COUNT, empty: int | None = None) -> int:
    """Data frames and spreadsheets write 1 as 1.0."""
    text = row.cells.get(column, "")
    if not text and empty is not None:
        return empty
    with suppress(ValueError):
        if (number := int(text) if text.isdecimal() else whole_number(text)) in allowed:
            return number
    most = "or more" if allowed.stop == _ANY_COUNT.stop else f"to {allowed[-1]}"
    kind = f"a whole number, {allowed.start} {most}"
    raise InputError(Problem(f"{quoted(text)} is not {kind}", column))
