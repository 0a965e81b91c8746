"""Text with any separator between its cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from konsai.formats.tables.columns import Columns
from konsai.formats.tables.header import first_header
from konsai.formats.tables.sheet import DATUM, BrokenRecordError, Record, Sheet
from konsai.formats.wording import Phrase
from konsai.model.limits import MAX_REQUEST_BYTES

_SEPARATORS = ",;\t|"
_TOP_CHARACTERS = 512 * 1024
_OPEN_QUOTE = Phrase(
    "a quotation mark that opens a cell is not closed where the cell ends",
    'セルの先頭の引用符（"）が、セルの終わりで閉じられていません',
)
_LARGE_CELL = Phrase(
    f"a cell is larger than the limit of {MAX_REQUEST_BYTES // 1024} KiB, "
    "or its quotation mark is never closed",
    f"セルが上限の {MAX_REQUEST_BYTES // 1024} KiB を超えているか、引用符が閉じられていません",
)


def text_sheet(text: str, columns: Columns) -> Sheet:
    """Cut at the separator that gives the best header."""
    top = text.lstrip()[:_TOP_CHARACTERS]

    def score(separator: str) -> tuple[bool, int, int]:
        header = first_header(_readable_records(top, separator), columns)
        return header.score if header else (False, 0, 0)

    separator = max(_SEPARATORS, key=score)
    return Sheet(lambda: _records(text, separator, strict=True), separator=separator)


def swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell of several lines looks like rows between two stray quotation marks."""
    later = cell.partition("\n")[2]
    if later and cell.count(separator) >= max(2, width - 1):
        return True
    return later.count(separator) >= 2 and DATUM.search(later) is not None


def _readable_records(text: str, separator: str) -> Iterator[Record]:
    with suppress(BrokenRecordError):
        yield from _records(text, separator, strict=False)


def _records(text: str, separator: str, *, strict: bool) -> Iterator[Record]:
    mark = re.escape(separator)
    padded = re.compile(f'("(?:[^"]|"")*+")(?: +(?={mark}|$))?')

    def without_padding(line: str) -> str:
        """Strict reading catches open quotes, but would refuse spaces after a closed one."""
        return padded.sub(r"\1", line) if '" ' in line else line

    lines = (without_padding(match[0]) for match in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for written in reader:
            if any(cells := [cell.strip() for cell in written]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        message = _LARGE_CELL if "field limit" in str(error) else _OPEN_QUOTE
        raise BrokenRecordError(line, message) from None
