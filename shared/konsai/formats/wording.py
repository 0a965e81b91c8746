"""Messages about files, in English and in Japanese."""

import os
import re
from typing import Literal, Self

from konsai.model.base import quoted
from konsai.model.errors import InputError, Problem

Language = Literal["en", "ja"]


class Phrase(str):
    """An English message that carries its Japanese, so that it fits wherever a message does."""

    ja: str

    def __new__(cls, en: str, ja: str) -> Self:
        phrase = super().__new__(cls, en)
        phrase.ja = ja
        return phrase

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (str(self), self.ja)

    def __add__(self, other: str) -> "Phrase":
        return Phrase(f"{self}{other}", self.ja + in_japanese(other))


def in_japanese(message: str) -> str:
    """The message's Japanese, if it has any."""
    return message.ja if isinstance(message, Phrase) else message


def about(cell: str, en: str, ja: str) -> Phrase:
    """A message that begins with the cell."""
    return Phrase(f"{quoted(cell)} {en}", f"{quoted(cell)} {ja}")


def refusal(cell: str, en: str, ja: str) -> InputError:
    return InputError(Problem(about(cell, en, ja)))


def did_you_mean(hint: str) -> str:
    """What `nearest` says, in both languages."""
    name = hint.removeprefix("; did you mean ").removesuffix("?")
    return hint and Phrase(hint, f"。{name} のことですか？")


def is_japanese(text: str) -> bool:
    return re.search("[ぁ-ヿ一-鿿ｦ-ﾟ]", text) is not None


def locale_is_japanese() -> bool:
    settings = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    return next(filter(None, settings), "").lower().startswith("ja")
