"""What both kinds of workbook share: limits, a cell as text, and merged cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from konsai.formats.tables.sheet import Sheet, Unreadable
from konsai.formats.wording import Phrase, about
from konsai.model.errors import InputError, Problem

MAX_UNPACKED_BYTES = 32 * 1024 * 1024
MAX_CELLS = 2_000_000
MAX_CLAIMED_CELLS = 20_000_000
MAX_SHEETS = 400

UNSAVED_FORMULA = Unreadable(
    "=",
    Phrase(
        "is a formula whose value was not saved; open the workbook in a spreadsheet, and save it",
        "計算結果が保存されていない数式です。表計算ソフトで開いて、保存し直してください",
    ),
)
_HIDDEN_SHEET = Phrase("it is hidden", "非表示のシートです")
_HIDDEN_ROW = Phrase(
    "is hidden, but is read; delete the row if it is not meant",
    "非表示の行ですが、読みます。不要であれば行を削除してください",
)
_STRUCK_ROW = Phrase(
    "is struck through, but is read; delete the row if it is not meant",
    "取り消し線がありますが、読みます。不要であれば行を削除してください",
)
_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]')


def too_large(en: str, ja: str) -> InputError:
    advice = Phrase(
        "; copy the rows that you need into a new workbook",
        "。必要な行だけを新しいブックにコピーしてください",
    )
    return InputError(Problem(Phrase(en, ja) + advice))


class Allowance:
    """Counts a workbook's sheets and cells, and refuses it before too many are read."""

    def __init__(self, sheets: int) -> None:
        self._cells = 0
        if sheets > MAX_SHEETS:
            en = f"has more than the limit of {MAX_SHEETS} sheets"
            raise too_large(en, f"シートの数が上限の {MAX_SHEETS} を超えています")

    def spend(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            en = f"has values over a range of more than the limit of {MAX_CELLS:,} cells"
            raise too_large(en, f"値のある範囲が上限の {MAX_CELLS:,} セルを超えています")


@dataclass
class Grid:
    """One sheet as it is being read. Rows count from 1, and columns from 0."""

    name: str
    hidden: bool
    rows: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)

    def fill_down(self, merged: Iterable[tuple[int, int, int]], allowance: Allowance) -> None:
        """Give a merged cell (top, bottom, column) to those of its rows that have values."""
        last = max(self.rows, default=0)
        for top, bottom, column in merged:
            cells = self.rows.get(top, ())
            if column < len(cells) and cells[column]:
                below = range(top + 1, min(bottom, last) + 1)
                allowance.spend(len(below))
                for row in filter(None, map(self.rows.get, below)):
                    row[column] = cells[column]

    def sheet(self) -> Sheet:
        warnings = dict.fromkeys(self.hidden_rows, _HIDDEN_ROW)
        warnings |= dict.fromkeys(self.struck_rows, _STRUCK_ROW)
        return Sheet(
            lambda: iter(self.rows.items()),
            self.name,
            last_line=max(self.rows, default=0),
            left_out=_HIDDEN_SHEET if self.hidden else None,
            warnings=dict(warnings),
        )


def error_cell(shown: str) -> Unreadable:
    return Unreadable(
        shown, about(shown, "is a spreadsheet's error", "は表計算ソフトのエラー値です")
    )


def plain_text(text: str) -> str:
    """Excel writes a carriage return inside a cell as _x000D_."""
    return re.sub(r"(?:_x000D_|\r)\n?", "\n", text).strip()


def number_text(number: float, number_format: str) -> str:
    """In full, and with the zeros that its format shows: 0274…, or 9.30."""
    shown = re.sub(r'["\\]|_.', "", number_format.partition(";")[0]).strip()
    text = format(Decimal(f"{number:.15g}"), "f")
    whole, _, decimals = text.partition(".")
    if not decimals and text.isdecimal() and re.fullmatch(r"0[0\- ]+", shown):
        return whole.zfill(shown.count("0"))
    if not decimals and text.isdecimal() and re.fullmatch(r"0#[#\- ]*", shown):
        return f"0{whole}"
    return f"{whole}.{decimals:0<2}" if shown == "0.00" else text


def days_text(days: float, epoch: datetime, number_format: str) -> str:
    """A date or time cell, which holds the days since the workbook's `epoch`."""
    if not 0 <= days < 2_900_000:
        return error_cell("#####")
    seconds = round(days * 86_400)
    if days < 2:
        minutes, second = divmod(seconds, 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{second:02}" if second else "")
    moment = epoch + timedelta(seconds=seconds)
    if seconds % 86_400 or "h" in _LITERALS.sub("", number_format).lower():
        return f"{moment:%Y-%m-%d} {moment.hour}:{moment:%M}" + (
            f":{moment:%S}" if moment.second else ""
        )
    return f"{moment:%Y-%m-%d}"


def shows_japanese_date(number_format: str) -> bool:
    """An era or a day of the week, which the libraries do not know for dates."""
    return re.search("aaa|g+e", _LITERALS.sub("", number_format).replace("General", "")) is not None
