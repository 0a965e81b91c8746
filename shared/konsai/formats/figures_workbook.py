"""A period's figures as an .xlsx workbook, with a sheet each for months, days and vans."""

import datetime as dt
import io
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from babel.numbers import get_currency_precision, is_currency
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from konsai.figures.counts import Counts, Statistics
from konsai.model.area import Area

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
Language = Literal["en", "ja"]
Period = tuple[dt.date | None, dt.date | None]

_WORDS = {
    "title": ("Service figures", "運行実績"),
    "months": ("Months", "月別"),
    "days": ("Days", "日別"),
    "vehicles": ("Vans", "車両別"),
    "month": ("Month", "月"),
    "date": ("Date", "日付"),
    "vehicle": ("Van", "車両"),
    "total": ("Total", "合計"),
    "passengers": ("Passengers", "乗車人数"),
    "parcels": ("Parcels", "荷物個数"),
    "vehicle_distance_m": ("Distance (km)", "走行距離 (km)"),
    "loaded_distance_m": ("Loaded (km)", "実車距離 (km)"),
    "takings": ("Takings ({})", "運賃収入 ({})"),
    "cost": ("Cost ({})", "運行費用 ({})"),
    "rejected": ("Refused", "お断り"),
    "cancelled": ("Cancelled", "取消"),
    "no_shows": ("No-shows", "不在"),
    "reported_pickups": ("Reported pickups", "報告のある乗車"),
    "on_time": ("On time", "定時率"),
    "note": (
        "Passengers are people times legs made. This is not an official form.",
        "乗車人数は、運行した区間ごとの延べ人数です。公的な様式ではありません。",
    ),
}
_HEADING_ROW = 4
_NOT_IN_XML = re.compile("[\ufffe\uffff]")
_BOLD, _RULE = Font(bold=True), Side(style="thin")


class _Column(NamedTuple):
    figure: str
    shown_as: str = "#,##0"
    divided_by: int = 1


class _Row(NamedTuple):
    label: str | dt.date
    counts: Counts


def figures_workbook(
    statistics: Statistics, area: Area, period: Period, language: Language = "en"
) -> bytes:
    """Distances are in kilometres and money in major units. No cell is a formula."""
    words = {key: both[language == "ja"] for key, both in _WORDS.items()}
    for money in ("takings", "cost"):
        words[money] = words[money].format(statistics.currency)
    names = {van.id: van.name or van.id for van in area.vehicles}
    tables = {
        ("months", "month"): [_Row(row.month, row) for row in statistics.months],
        ("days", "date"): [_Row(row.date, row) for row in statistics.days],
        ("vehicles", "vehicle"): [
            _Row(names.get(row.vehicle, row.vehicle), row) for row in statistics.vehicles
        ],
    }
    dates = [row.date for row in statistics.days]
    first, last = period[0] or min(dates, default=""), period[1] or max(dates, default="")
    book, columns = Workbook(), _columns(statistics.currency)
    book.remove(book.worksheets[0])
    for (name, label), rows in tables.items():
        sheet = book.create_sheet(words[name])
        _write_text(sheet, 1, 1, f"{words['title']}: {area.id}, {first} \u2013 {last}")
        _write_text(sheet, 2, 1, words["note"])
        _write_headings(sheet, [words[label], *(words[column.figure] for column in columns)])
        _write_rows(sheet, columns, [*rows, _Row(words["total"], statistics.total)])
        _lay_out(sheet, len(columns) + 1)
        if rows and name != "vehicles":
            _add_plot(sheet, len(rows), len(columns) + 1)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _columns(currency: str) -> list[_Column]:
    code = currency.upper()
    decimals = get_currency_precision(code) if is_currency(code) else 0
    money = f"#,##0.{'0' * decimals}".rstrip("."), 10**decimals
    return [
        *map(_Column, ("passengers", "parcels")),
        *(_Column(name, "#,##0.0", 1000) for name in ("vehicle_distance_m", "loaded_distance_m")),
        *(_Column(name, *money) for name in ("takings", "cost")),
        *map(_Column, ("rejected", "cancelled", "no_shows", "reported_pickups")),
        _Column("on_time", "0.0%"),
    ]


def _write_text(sheet: Worksheet, row: int, column: int, text: str) -> None:
    cell = sheet.cell(row, column, _NOT_IN_XML.sub("", text))
    # Left to itself, openpyxl makes a formula of "=A1" and an error of "#N/A".
    cell.data_type, cell.number_format = "s", "@"


def _write_headings(sheet: Worksheet, headings: Sequence[str]) -> None:
    for column, heading in enumerate(headings, 1):
        _write_text(sheet, _HEADING_ROW, column, heading)
        cell = sheet.cell(_HEADING_ROW, column)
        cell.font, cell.border = _BOLD, Border(bottom=_RULE)
        cell.alignment = Alignment("left" if column == 1 else "right", wrap_text=True)


def _write_rows(sheet: Worksheet, columns: Sequence[_Column], rows: Sequence[_Row]) -> None:
    """The last is the total."""
    for row, (label, counts) in enumerate(rows, _HEADING_ROW + 1):
        if isinstance(label, str):
            _write_text(sheet, row, 1, label)
        else:
            sheet.cell(row, 1, label).alignment = Alignment("left")
        for column, (figure, shown_as, divided_by) in enumerate(columns, 2):
            value = getattr(counts, figure)
            value = value if divided_by == 1 else value / divided_by
            sheet.cell(row, column, value).number_format = shown_as
    for total in sheet[sheet.max_row]:
        total.font, total.border = _BOLD, Border(top=_RULE)


def _lay_out(sheet: Worksheet, columns: int) -> None:
    """One A4 page wide, with the headings on every page."""
    sheet["A1"].font = Font(bold=True, size=13)
    for column in range(1, columns + 1):
        sheet.column_dimensions[get_column_letter(column)].width = 22 if column == 1 else 15
    sheet.freeze_panes = f"B{_HEADING_ROW + 1}"
    sheet.print_title_rows = f"{_HEADING_ROW}:{_HEADING_ROW}"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.fitToPage = True


def _add_plot(sheet: Worksheet, rows: int, columns: int) -> None:
    """Passengers and parcels, below the total."""
    last = _HEADING_ROW + rows
    plot = BarChart(grouping="stacked", overlap=100)
    plot.add_data(Reference(sheet, 2, _HEADING_ROW, 3, last), titles_from_data=True)
    plot.set_categories(Reference(sheet, 1, _HEADING_ROW + 1, 1, last))
    plot.x_axis.delete = plot.y_axis.delete = False
    plot.width = 2 * columns
    sheet.add_chart(plot, f"A{last + 3}")
