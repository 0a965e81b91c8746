"""The columns that a kind of table may have, and knowing them by their headings."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from konsai.formats.wording import Phrase, is_japanese
from konsai.model.base import nearest
from konsai.model.errors import InputError, Problem
from konsai.model.folding import folded

_LONGEST_HEADING = 200
# Only what cannot change a heading's meaning: 時刻(帰り) is another column than 時刻.
_DECORATION = re.compile(
    r"\((?:[名人台個]|必須|任意|敬称略|required|optional|s|y/n|[○〇]印?|[ymdh/.:]{4,})\)|[*※:?.]"
)
_NUMBER_OF = re.compile(r"#(?:of)?|(?:no|num|number)of")


class Column(NamedTuple):
    """`headings` are its others, besides its name."""

    headings: Sequence[str] = ()
    meaning: str = ""
    counts: bool = False
    """It holds a number of things, so "# seats" is a heading of it."""
    joins: bool = False
    """It is free text, which several of a file's columns may add to."""


def column(headings: str, en: str, ja: str, *, counts: bool = False, joins: bool = False) -> Column:
    """`headings` have commas between them. The first Japanese one is the one that hints name."""
    return Column(headings.split(", "), Phrase(en, ja), counts, joins)


class Columns:
    """A row is a header only if it has one of `keys`.

    A `loose` heading, such as "Pickup", is the first of its columns that no other heading is.
    """

    def __init__(
        self,
        columns: Mapping[str, Column | Sequence[str]],
        keys: Sequence[str] = (),
        loose: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.by_name = {n: c if isinstance(c, Column) else Column(c) for n, c in columns.items()}
        self.keys = keys
        self.chosen: Mapping[str, str | None] = {}
        self._loose = {_plain(heading): names for heading, names in (loose or {}).items()}
        self._firm = {_plain(h): n for n, column in self.by_name.items() for h in column.headings}
        self._firm |= {_plain(name): name for name in columns}

    def choosing(self, chosen: Mapping[str, str | None]) -> "Columns":
        """With the user's word on what some labels are. None leaves a column out."""
        for label, name in chosen.items():
            if name is not None and name not in self.by_name:
                message = f"unknown column {name!r}{nearest(name, self.by_name)}"
                raise InputError(Problem(message, f"columns.{label}"))
        columns = copy(self)
        columns.chosen = chosen
        return columns

    def names_of(self, headings: Sequence[str]) -> list[str | None]:
        labels = labels_of(headings) if self.chosen else headings
        names = [self.chosen.get(label) for label in labels]
        open_ = [i for i, label in enumerate(labels) if headings[i] and label not in self.chosen]
        taken = {name for name in names if name and not self.by_name[name].joins}
        for i in open_:
            name = self._firm.get(_plain(headings[i]))
            names[i] = None if name in taken else name
        for i in open_:
            if names[i] is None:
                options = self._options(_plain(headings[i]))
                names[i] = next((name for name in options if name not in names), None)
        return names

    def misspelt(self, heading: str, present: Collection[str]) -> str | None:
        """The absent column that the heading is one slip of the finger from."""
        typed = _plain(heading)
        if len(typed) < 4 or not typed.isascii() or typed[-1].isdigit():
            return None
        for known, name in self._firm.items():
            near = known[0] == typed[0] and len(known) > 3 and _slips(known) & _slips(typed)
            if near and name not in present:
                return name
        return None

    def usual_heading(self, name: str) -> str:
        """The column's first Japanese heading, or else its name."""
        return next(filter(is_japanese, self.by_name[name].headings), name)

    def _options(self, heading: str) -> Sequence[str]:
        if prefix := _NUMBER_OF.match(heading):
            name = self._firm.get(heading[prefix.end() :])
            return [name] if name and self.by_name[name].counts else []
        return self._loose.get(heading, ())


def labels_of(headings: Sequence[str]) -> list[str]:
    """What tells the columns apart, even where a heading is repeated or missing."""
    seen: Counter[str] = Counter()
    labels = []
    for number, heading in enumerate(headings, 1):
        label = " ".join(heading[:_LONGEST_HEADING].split()) or f"({number})"
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return labels


def _plain(heading: str) -> str:
    return _undecorated(heading[:_LONGEST_HEADING])


@lru_cache(maxsize=4096)
def _undecorated(heading: str) -> str:
    return _DECORATION.sub("", folded(heading))


def _slips(word: str) -> set[str]:
    """Two words share one of these if a letter is added, lost, changed or moved."""
    return {word[:i] + word[i + 1 :] for i in range(len(word) + 1)}
