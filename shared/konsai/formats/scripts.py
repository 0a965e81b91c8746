"""Which letters a name is written in."""

import unicodedata


def is_latin(text: str) -> bool:
    return _all_letters_are(text, "LATIN")


def is_kana(text: str) -> bool:
    """A reading may keep Latin letters, as in Aこーぷ."""
    return not is_latin(text) and _all_letters_are(text, "HIRAGANA", "KATAKANA", "LATIN")


def _all_letters_are(text: str, *scripts: str) -> bool:
    names = [unicodedata.name(letter, "") for letter in text if letter.isalpha()]
    return all(any(script in name for script in scripts) for name in names)
