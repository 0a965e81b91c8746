"""A grid of cells as text, whether it came from a text file or from a workbook."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

Record = tuple[int, list[str]]
"""A row's cells, with the line that it starts on."""

DATUM = re.compile(r"\d ?[:/.,\-時年：／] ?\d|^\d{3,}$")
"""Part of a date, a time, a position or a telephone number. No heading looks like this."""


class Unreadable(str):
    """A cell that holds something, but no value. `why` is the fault if its column is read."""

    why: str

    def __new__(cls, shown: str, why: str) -> Self:
        cell = super().__new__(cls, shown)
        cell.why = why
        return cell


class BrokenRecordError(Exception):
    """The text cannot be cut into cells from this line on."""

    def __init__(self, line: int, message: str) -> None:
        self.line, self.message = line, message


@dataclass(frozen=True)
class Sheet:
    """`records` gives the rows that hold a value, afresh each time."""

    records: Callable[[], Iterator[Record]]
    name: str | None = None
    last_line: int = 0
    separator: str | None = None
    left_out: str | None = None
    """Why the whole sheet is not to be read."""
    warnings: dict[int, str] = field(default_factory=dict)
    """For the lines that are read although they may not be meant."""

    def readable_records(self) -> Iterator[Record]:
        """Those above the first broken one."""
        with suppress(BrokenRecordError):
            yield from self.records()


Source = str | Sequence[Sheet]
"""A text file, or a workbook's sheets."""


def on_one_line(cell: str) -> str:
    """A cell may wrap its text, or be pasted from a web page."""
    return re.sub("[ \t\n\xa0]+", " ", cell).strip()
