"""Numbers as people type them into cells."""

import re
import unicodedata

from konsai.model.base import quoted
from konsai.model.errors import InputError, Problem

_DEGREES = re.compile(
    r"([0-9]{1,3})[°度] ?([0-9]{1,2})['′分] ?([0-9]{1,2}(?:\.[0-9]+)?)(?:\"|′′|秒)?"
)


def normalized(cell: str) -> str:
    """Full-width characters as ordinary ones, and every kind of dash as a hyphen."""
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", cell)).strip()


def whole_number(cell: str, units: tuple[str, ...] = ()) -> int:
    """One of `units` may follow the number."""
    text = normalized(cell).lower()
    text = next((text.removesuffix(unit).strip() for unit in units if text.endswith(unit)), text)
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        message = f"{quoted(cell)} is ambiguous: write it with no decimals or thousands separator"
        raise InputError(Problem(message))
    if re.fullmatch(r"\+?[0-9]{1,12}([.,][0-9]{1,15})?(e\+?[0-9]{1,2})?", text):
        number = float(text.replace(",", "."))
        if number.is_integer():
            return int(number)
    raise InputError(Problem(f"{quoted(cell)} is not a whole number of 0 or more"))


def degrees(cell: str, limit: int) -> float:
    """A latitude (`limit` 90) or longitude (180), with a decimal point or comma."""
    text, sign = normalized(cell).replace(",", "."), 1
    if text[-1:].upper() in (("N", "S") if limit == 90 else ("E", "W")):
        text, sign = text[:-1].strip(), -1 if text[-1].upper() in "SW" else 1
    if match := _DEGREES.fullmatch(text):
        value = round(int(match[1]) + int(match[2]) / 60 + float(match[3]) / 3600, 7)
    elif re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?°?", text):
        value = float(text.removesuffix("°"))
    else:
        raise InputError(Problem(f"{quoted(cell)} is not a number of degrees such as 36.1412"))
    if abs(value) > limit:
        hint = "; are lat and lon swapped?" if abs(value) <= 180 else ""
        raise InputError(Problem(f"{quoted(cell)} is not between -{limit} and {limit}{hint}"))
    return sign * value
