"""Telephone numbers, which a spreadsheet spoils when it takes them for numbers."""

import re

from konsai.formats.tables.cell_numbers import normalized
from konsai.formats.wording import Phrase

_RESTORED = Phrase(
    "has lost its leading 0, which is put back", "先頭の 0 が消えていたため、補いました"
)
_MAY_BE_SHORT = Phrase(
    "may have lost a leading 0; format the column as text",
    "先頭の 0 が消えているかもしれません。列の書式を文字列にしてください",
)
_ROUNDED = Phrase(
    "was saved as a rounded number, and has lost digits; format the column as text",
    "指数表記で保存され、桁が失われています。列の書式を文字列にしてください",
)


def telephone(cell: str, timezone: str) -> tuple[str, str | None]:
    """The number, and a warning if it needs one. The warning never holds the number."""
    text = normalized(cell)
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+?[0-9]+", text):
        return cell, _ROUNDED
    match = re.fullmatch(r"([1-9][0-9]{8,9})(?:\.0+)?", text)
    # In Japan every whole number is a 0 and 9 or 10 digits. In the Americas few begin with one.
    if match and timezone in ("Asia/Tokyo", "Japan"):
        return f"0{match[1]}", _RESTORED
    if match and not timezone.startswith(("America/", "US/", "Canada/")):
        return match[1], _MAY_BE_SHORT
    return match[1] if match else cell, None
