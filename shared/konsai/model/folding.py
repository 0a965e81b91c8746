"""Comparing text without what typing varies."""

import re
import unicodedata

# People type the long-vowel mark ー for a hyphen, and a hyphen for it.
_IGNORED = re.compile("[\\s_\\-\u00ad\u200b\u2010-\u2015\u2212\ufeffー]+")
_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヴ") + 1)}
# One place is written 霞ヶ丘 and 霞ケ丘.
_HIRAGANA |= str.maketrans("ヶゖヵゕ", "けけかか")


def folded(text: str) -> str:
    """The text in one case, width and kind of kana, without spaces, hyphens and underscores."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", text).casefold()).translate(_HIRAGANA)
