"""Numbers, marks and positions as people type them into cells."""

import re
import unicodedata

from konsai.formats.wording import refusal
from konsai.model.folding import folded

_DEGREES = re.compile(
    r"([0-9]{1,3})[°度] ?(?:([0-9]{1,2})['′’分] ?([0-9]{1,2}(?:\.[0-9]+)?)(?:\"|′′|''|”|秒)?"
    r"|([0-9]{1,2}(?:\.[0-9]+)?)['′’分])"
)
_HEMISPHERES = {
    90: {"N": 1, "S": -1, "北緯": 1, "南緯": -1},
    180: {"E": 1, "W": -1, "東経": 1, "西経": -1},
}
_YES = {*"○〇◯●◎✓✔☑☒✅れ有要y", "あり", "有り", "必要", "はい", "使用", "利用", "yes", "true"}
# A dash folds to nothing.
_NO = {"", *"☐□無n", "なし", "無し", "不要", "いいえ", "no", "none", "false", "n/a"}
COUNT_UNITS = ("人", "名", "個", "台", "people", "persons", "person", "pax")
_CROSSES = {*"x×✕✗✖"}


def normalized(cell: str) -> str:
    """Full-width characters as ordinary ones, and every kind of dash as a hyphen."""
    if cell.isascii():
        return cell.strip()
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", cell)).strip()


def whole_number(cell: str, units: tuple[str, ...] = ()) -> int:
    """One of `units` may follow the number."""
    text = normalized(cell).lower()
    text = next((text.removesuffix(unit).strip() for unit in units if text.endswith(unit)), text)
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        en = "is ambiguous: write it with no decimals or thousands separator"
        raise refusal(cell, en, "は二通りに読めます。小数点や桁区切りなしで書いてください")
    if re.fullmatch(r"\+?[0-9]{1,12}([.,][0-9]{1,15})?(e\+?[0-9]{1,2})?", text):
        number = float(text.replace(",", "."))
        if number.is_integer():
            return int(number)
    raise refusal(cell, "is not a whole number of 0 or more", "は 0 以上の整数ではありません")


def says_none(cell: str) -> bool:
    """A dash or a word that stands for an empty cell."""
    return len(cell) < 6 and folded(cell) in _NO


def amount(cell: str, *, japanese: bool) -> tuple[int, bool]:
    """A number of people or things, and whether it was written as a mark such as ○."""
    marked = None if cell.isdecimal() else _mark(cell, japanese)
    return (whole_number(cell, COUNT_UNITS), False) if marked is None else (int(marked), True)


def _mark(cell: str, japanese: bool) -> bool | None:
    """Whether the mark says yes. None if the cell is no mark."""
    text = folded(cell[:20]).rstrip("\ufe0e\ufe0f")
    if text in _CROSSES:
        # A cross ticks a box in English, and means no in Japanese.
        if (text == "x") == japanese:
            en = "is ambiguous: it may mean yes or no; write 1 or 0"
            raise refusal(cell, en, "は「あり」とも「なし」とも読めます。1 か 0 で書いてください")
        return not japanese
    return True if text in _YES else False if text in _NO else None


def degrees(cell: str, limit: int) -> float:
    """A latitude (`limit` 90) or longitude (180), with a decimal point or comma."""
    text, side = normalized(cell.replace("º", "°")).replace(",", ".").upper(), None
    for letter, sign in _HEMISPHERES[limit].items():
        if text.startswith(letter) or text.endswith(letter):
            text, side = text.removeprefix(letter).removesuffix(letter).strip(), sign
            break
    minus, unsigned = text.startswith("-"), re.sub(r"^[+-] ?", "", text)
    if side is not None and text.startswith("-" if side > 0 else "+"):
        en = "is ambiguous: its sign and its letter disagree"
        raise refusal(cell, en, "は、符号と方角が食い違っています")
    match = _DEGREES.fullmatch(unsigned)
    if match and max(minutes := float(match[2] or match[4]), seconds := float(match[3] or 0)) < 60:
        value = round(int(match[1]) + minutes / 60 + seconds / 3600, 7)
    elif re.fullmatch(r"([0-9]+\.?[0-9]*|\.[0-9]+)(E[+-]?[0-9]+)? ?[°度]?", unsigned):
        value = float(unsigned.rstrip("°度"))
    else:
        en = "is not a number of degrees such as 36.1412"
        raise refusal(cell, en, "は 36.1412 のような度数ではありません")
    if value > limit:
        en, ja = f"is not between -{limit} and {limit}", f"は -{limit} から {limit} の範囲外です"
        if value <= 180:
            en, ja = f"{en}; are lat and lon swapped?", f"{ja}。緯度と経度が逆ではありませんか？"
        raise refusal(cell, en, ja)
    return -value if minus or side == -1 else value
