"""Workbooks for tests, in both of Excel's formats."""

import datetime as dt
import io
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

import openpyxl
import xlwt
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

_USUAL_FORMATS = {
    dt.datetime: "yyyy/m/d h:mm",
    dt.date: "yyyy/m/d",
    dt.time: "h:mm",
    dt.timedelta: "[h]:mm",
}


class Shown(NamedTuple):
    value: object
    number_format: str


@dataclass
class Page:
    """Rows and columns count from 1. A merged range is (top, bottom, left, right)."""

    rows: list
    name: str = "Sheet1"
    merged: list = field(default_factory=list)
    hidden_rows: tuple = ()
    struck_rows: tuple = ()
    hidden: bool = False

    def cells(self, epoch):
        for row, values in enumerate(self.rows, 1):
            for column, cell in enumerate(values, 1):
                usual = Shown(cell, _USUAL_FORMATS.get(type(cell), "General"))
                value, shown = cell if isinstance(cell, Shown) else usual
                if value not in (None, ""):
                    is_time = type(value) in _USUAL_FORMATS
                    yield row, column, to_excel(value, epoch) if is_time else value, shown


def xlsx(*pages, from_1904=False):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for row, column, value, shown in page.cells(book.epoch):
            cell = sheet.cell(row, column, value)
            cell.number_format, cell.font = shown, Font(strike=row in page.struck_rows)
        for top, bottom, left, right in page.merged:
            sheet.merge_cells(None, top, left, bottom, right)
        for row in page.hidden_rows:
            sheet.row_dimensions[row].hidden = True
    book.save(saved)
    return saved.getvalue()


def xls(*pages, from_1904=False):
    book, saved = xlwt.Workbook(style_compression=2), io.BytesIO()
    book.dates_1904 = from_1904
    for page in pages:
        sheet = book.add_sheet(page.name)
        sheet.visibility = int(page.hidden)
        for row, column, value, shown in page.cells(MAC_EPOCH if from_1904 else WINDOWS_EPOCH):
            font = f"font: struck_out {int(row in page.struck_rows)}"
            sheet.write(row - 1, column - 1, value, xlwt.easyxf(font, shown))
        sheet.merged_ranges.extend(tuple(n - 1 for n in merged) for merged in page.merged)
        for row in page.hidden_rows:
            sheet.row(row - 1).hidden = True
    book.save(saved)
    return saved.getvalue()


def edited(workbook, old, new, part="xl/worksheets/sheet1.xml"):
    """An .xlsx with some of its XML replaced."""
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new) if name == part else content)
    return saved.getvalue()
