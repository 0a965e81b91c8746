"""What the office is told of an uploaded sheet, before and after it is taken."""

from collections import Counter
from typing import Any, Literal

from pydantic import BaseModel

State = Literal["new", "update", "same", "differs", "past", "bad", "done", "pending"]


class Remark(BaseModel):
    """A fault or a warning. `sheet` and `line` are given where no row of the report has it."""

    message: str
    column: str | None = None
    sheet: str | None = None
    line: int | None = None


class ColumnReport(BaseModel):
    """`name` is what the column is taken for. Without one it is left out."""

    label: str
    name: str | None
    meaning: str
    example: str


class RowReport(BaseModel):
    """`item` is the request, rider or stop. Only `new` and `update` rows are still to be taken."""

    sheet: str | None
    line: int
    state: State
    item: dict[str, Any] | None = None
    decision: dict[str, Any] | None = None
    faults: list[Remark] = []
    warnings: list[Remark] = []


class UploadReport(BaseModel):
    """Nothing is taken while the sheet as a whole has `faults`.

    `choices` are the names that a column can be taken for.
    """

    layout: list[str]
    columns: list[ColumnReport]
    choices: list[str]
    faults: list[Remark]
    warnings: list[Remark]
    rows: list[RowReport]
    counts: dict[State, int]


def counts_of(rows: list[RowReport]) -> dict[State, int]:
    return dict(Counter(row.state for row in rows))
