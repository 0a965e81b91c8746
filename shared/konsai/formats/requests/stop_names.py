"""Finding a stop by what an office calls it."""

import math
import re
import unicodedata
from collections import defaultdict

from konsai.formats.tables.cell_numbers import normalized
from konsai.formats.wording import Phrase, about, did_you_mean
from konsai.model.area import Area
from konsai.model.base import nearest, quoted
from konsai.model.errors import InputError, Problem
from konsai.model.folding import folded
from konsai.model.travel import Stop

_MOST_HINTS = 200
_MOST_LISTED = 6


class StopNames:
    """An exact id comes first, so that every stop can be named. Then come names, then aliases."""

    def __init__(self, area: Area) -> None:
        self._stops = area.stops
        self._ids = area.stop_of_pole | {stop.id: stop.id for stop in area.stops}
        self._exact: dict[str, list[Stop]] = defaultdict(list)
        self._loose: dict[str, list[Stop]] = defaultdict(list)
        self._others: dict[str, list[Stop]] = defaultdict(list)
        for stop in area.stops:
            if stop.name:
                self._exact[stop.name].append(stop)
            for spelling in {_loosely(stop.id), _loosely(stop.name or stop.id)}:
                self._loose[spelling].append(stop)
            labelled = f"{stop.name} ({stop.id})"
            for spelling in set(map(_loosely, (*stop.aliases, *stop.poles, labelled))):
                self._others[spelling].append(stop)
        self._spellings = [*self._ids, *self._exact, *(a for s in area.stops for a in s.aliases)]
        self._hints: dict[str, str] = {}

    def id_of(self, cell: str) -> str:
        if cell in self._ids:
            return self._ids[cell]
        loose = _loosely(cell)
        found = self._exact.get(cell) or self._loose.get(loose) or self._others.get(loose) or []
        if len(found) == 1:
            return found[0].id
        # Hints are slow, and past the first few the file is simply for another area.
        if cell not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[cell] = (
                self._told_apart(found) if found else did_you_mean(nearest(cell, self._spellings))
            )
        if found:
            en = f"is ambiguous: {len(found)} stops have this name"
            message = about(cell, en, f"という停留所は {len(found)} か所あります")
        else:
            message = Phrase(
                f"unknown stop {quoted(cell)}", f"{quoted(cell)} という停留所はありません"
            )
        raise InputError(Problem(message + self._hints.get(cell, "")))

    def _told_apart(self, namesakes: list[Stop]) -> Phrase:
        listed = namesakes[:_MOST_LISTED]
        ids = ", ".join(repr(stop.id) for stop in listed) + ", …" * (len(namesakes) > len(listed))
        hint = Phrase(f"; give one of their ids: {ids}", f"。ID で書いてください: {ids}")
        for stop in listed:
            if len({other.name for other in listed}) > 1:
                hint += Phrase(f"; {stop.id!r} is {stop.name}", f"。{stop.id!r} は {stop.name}")
            elif landmark := self._nearest_other(stop):
                at = f"({stop.lat:.5f}, {stop.lon:.5f})"
                en, ja = (
                    f"; {stop.id!r} is near {landmark} {at}",
                    f"。{stop.id!r} は {landmark} の近く {at}",
                )
                hint += Phrase(en, ja)
        return hint

    def _nearest_other(self, stop: Stop) -> str | None:
        if stop.lat is None or stop.lon is None:
            return None
        shrink = math.cos(math.radians(stop.lat))
        others = [
            (math.hypot(s.lat - stop.lat, (s.lon - stop.lon) * shrink), s.name or s.id)
            for s in self._stops
            if s.lat is not None and s.lon is not None and s.name != stop.name and not s.house
        ]
        return min(others)[1] if others else None


def _loosely(text: str) -> str:
    """Spreadsheets drop a number's leading zeros, data frames add .0, and people drop accents."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", normalized(text)))
    if number := re.fullmatch(r"0*([0-9]+)(?:\.0)?", text):
        return number[1]
    # A dash between digits is kept, since 1-12 and 11-2 are different places.
    return folded(re.sub(r"(?<=\d)[\W_ー]+(?=\d)", "/", text)) or text
