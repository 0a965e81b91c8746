"""Who or what a row carries: its kind, its load, and its people by fare category."""

import re
from typing import Any

from konsai.formats.requests import columns
from konsai.formats.tables.cell_numbers import (
    COUNT_UNITS,
    amount,
    normalized,
    says_none,
    whole_number,
)
from konsai.formats.tables.table import Row, Table
from konsai.formats.wording import Phrase, did_you_mean, refusal
from konsai.model.area import Area
from konsai.model.base import nearest, quoted
from konsai.model.errors import InputError, Problem
from konsai.model.folding import folded
from konsai.model.tariff import ADULT

_WORD_FIRST = re.compile(r"(?P<word>[^\d,;、+]+)(?P<people>\d{1,6}) ?[人名]?")
_NUMBER_FIRST = re.compile(r"(?P<people>\d{1,6})(?P<word>[^\d,;、+]+)")


class Categories:
    """An area's fare categories, by the words for them."""

    def __init__(self, area: Area) -> None:
        self._prices = area.tariff.list
        known = columns.categories_of(area)
        self._by_word = {folded(h): name for name, c in known.items() for h in c.headings}
        self._by_word |= {folded(name): name for name in known}

    def named(self, word: str) -> str:
        """Without a published fare, a category costs nothing to get wrong, and any word is one."""
        name = self._by_word.get(folded(word), word)
        if self._prices and not self._prices.has_category(name):
            known = ", ".join(dict.fromkeys((ADULT, *self._prices.categories)))
            en = f"is not in the fare list, which has {known}"
            raise refusal(word, en, f"は運賃表にない区分です。あるのは {known} です")
        return name


class RowLoad:
    def __init__(self, table: Table, area: Area) -> None:
        self._table, self._categories = table, Categories(area)
        self._capacities = columns.capacities_of(area).keys()
        self._groups = columns.categories_of(area).keys() - self._capacities

    def fields(self, row: Row) -> dict[str, Any]:
        """The request's `kind`, and its `load` and `party` if the row says. Faults are noted."""
        table, faults = self._table, len(self._table.problems)
        counts: dict[str, int] = {}
        party: dict[str, int] = {}
        kind, category, marked = None, None, set()
        for name, cell in row.cells.items():
            with table.problems.on_line(row.line, table.heading(name)):
                if name == "seat" and not says_none(cell):
                    counts[name] = whole_number(cell, COUNT_UNITS)
                elif name in self._capacities:
                    counts[name], is_mark = amount(cell, japanese=table.japanese)
                    marked |= {name} if is_mark else set()
                elif name in self._groups and (people := amount(cell, japanese=table.japanese)[0]):
                    party[self._categories.named(name)] = people
                elif name == "party" and normalized(cell).isdecimal():
                    counts.setdefault("seat", whole_number(cell))
                elif name == "party":
                    party |= self._party(cell)
                elif name == "category":
                    category = self._categories.named(cell)
                elif name == "kind":
                    kind = _kind(cell)
        if len(table.problems) == faults:
            with table.problems.on_line(row.line):
                self._seat_people(counts, party, one_is_marked="wheelchair" in marked)
                fields = self._kind_and_load(kind, counts)
                if category and not party and fields["kind"] == "passenger":
                    party = {category: counts.get("seat", 0) + counts.get("wheelchair", 0) or 1}
                return fields | ({"party": party} if party else {})
        return {}

    def _party(self, cell: str) -> dict[str, int]:
        """Such as "adult 1, child 2", "1 adult + 2 children" or 大人1 小人2."""
        text, party = normalized(cell[:200]), dict[str, int]()
        group = _NUMBER_FIRST if text[:1].isdecimal() else _WORD_FIRST
        if group.sub("", text).strip(" ,;、+") or len(cell) > 200:
            en = "is not people by fare category, such as 'adult 1, child 2'"
            raise refusal(cell, en, "は「大人1 小人2」のような内訳ではありません")
        for match in group.finditer(text):
            name = self._categories.named(match["word"].strip(" ・/:=×"))
            party[name] = party.get(name, 0) + int(match["people"])
        return party

    def _seat_people(
        self, counts: dict[str, int], party: dict[str, int], *, one_is_marked: bool
    ) -> None:
        """Make `seat` the people who are not in wheelchairs."""
        wheelchairs, people = counts.get("wheelchair", 0), sum(party.values())
        stated = counts.get("seat")
        if party and stated is not None and people not in (stated, stated + wheelchairs):
            en = f"is {stated}, but the fare categories add up to {people}"
            ja = f"{stated} ですが、区分ごとの人数の合計は {people} です"
            raise InputError(Problem(Phrase(en, ja), self._table.heading("seat")))
        if party:
            counts["seat"] = max(0, people - wheelchairs)
        elif stated and one_is_marked:
            counts["seat"] = stated - wheelchairs

    def _kind_and_load(self, kind: str | None, counts: dict[str, int]) -> dict[str, Any]:
        load = {name: counts[name] for name in self._capacities if counts.get(name)}
        kind = kind or ("parcel" if load.keys() == {"parcel"} else "passenger")
        usual = "seat" if kind == "passenger" else "parcel"
        if not load or (kind == "passenger" and load.keys() == {"parcel"}):
            if counts.get(usual) == 0:
                message = Phrase(
                    f"is 0, so the {kind} would take no room", "0 のため、運ぶものがありません"
                )
                raise InputError(Problem(message, self._table.heading(usual)))
            # A passenger with luggage still sits down.
            load = load and {usual: 1, **load}
        return {"kind": kind, "load": load} if load else {"kind": kind}


def _kind(cell: str) -> str:
    if folded(cell) not in columns.KINDS:
        en = f"must be passenger or parcel, not {quoted(cell)}"
        message = Phrase(en, f"{quoted(cell)} ではなく、旅客か荷物と書いてください")
        raise InputError(Problem(message + did_you_mean(nearest(cell, columns.KINDS))))
    return columns.KINDS[folded(cell)]
