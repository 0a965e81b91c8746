"""Finding a stop by what an office calls it."""

import re
from collections import defaultdict

from konsai.formats.tables.table import folded
from konsai.model.area import Area
from konsai.model.base import nearest, quoted
from konsai.model.errors import InputError, Problem

_MOST_HINTS = 200


class StopNames:
    """Tries the exact id, so that every stop can be named; then the name; then near spellings."""

    def __init__(self, area: Area) -> None:
        self._ids = area.stop_index
        self._exact: dict[str, list[str]] = defaultdict(list)
        self._loose: dict[str, list[str]] = defaultdict(list)
        for stop in area.stops:
            if stop.name:
                self._exact[stop.name].append(stop.id)
            for spelling in {_loosely(stop.id), _loosely(stop.name or stop.id)}:
                self._loose[spelling].append(stop.id)
        self._hints: dict[str, str] = {}

    def id_of(self, cell: str) -> str:
        if cell in self._ids:
            return cell
        found = self._exact.get(cell) or self._loose.get(_loosely(cell))
        if not found:
            raise InputError(Problem(f"unknown stop {quoted(cell)}{self._hint(cell)}"))
        if len(found) > 1:
            ids = ", ".join(map(repr, found[:6])) + (", …" if len(found) > 6 else "")
            message = f"{quoted(cell)} is ambiguous: {len(found)} stops have this name"
            raise InputError(Problem(f"{message}; give one of their ids: {ids}"))
        return found[0]

    def _hint(self, cell: str) -> str:
        # Hints are slow, and past the first few the file is simply for another area.
        if cell not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[cell] = nearest(cell, [*self._ids, *self._exact])
        return self._hints.get(cell, "")


def _loosely(text: str) -> str:
    """Spreadsheets drop a number's leading zeros, and people write ケ for ヶ."""
    if text.isdecimal():
        return folded(text).lstrip("0")
    # A dash between digits is kept, since 1-12 and 11-2 are different places.
    return folded(re.sub(r"(?<=\d)[\W_]+(?=\d)", "/", text)).replace("ヶ", "ケ")
