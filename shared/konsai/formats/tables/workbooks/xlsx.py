"""Workbooks as Excel has saved them since 2007."""

import io
import threading
import warnings
import zipfile
from datetime import date, time, timedelta
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import to_excel

from konsai.formats.tables.sheet import Sheet
from konsai.formats.tables.workbooks import grid
from konsai.formats.tables.workbooks.xlsx_outline import Outline

# Excel's built-in formats for Japanese dates and times, which a file gives only by number.
_JAPANESE_FORMATS = {*range(27, 37), *range(50, 59)}
# The filters of warnings belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()


def read_xlsx(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile unpacks no member past the size that it states.
        if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED_BYTES:
            limit = f"{grid.MAX_UNPACKED_BYTES >> 20} MiB"
            en = f"unpacks to more than the limit of {limit}"
            raise grid.too_large(en, f"展開すると上限の {limit} を超えます")
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        # It warns of what it would lose in saving, and quotes cells, which no log may hold.
        warnings.filterwarnings("ignore", module="openpyxl")
        reader: Any = ExcelReader(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        # Loading looks into every sheet, and many sheets can name the same large part.
        reader.read_manifest()
        reader.read_workbook()
        parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
        allowance = grid.Allowance(len(reader.parser.sheets))
        if len(set(parts.values())) < len(reader.parser.sheets):
            raise ValueError("its list of sheets is damaged")
        outlines = {}
        for name, part in parts.items():
            with reader.archive.open(part) as xml:
                outlines[name] = outline = Outline(xml)
            allowance.spend(outline.height * outline.width)
        reader.read()
        return [_sheet(s, outlines[s.title], allowance) for s in reader.wb.worksheets]


def _sheet(worksheet: Any, outline: Outline, allowance: grid.Allowance) -> Sheet:
    read = grid.Grid(worksheet.title, worksheet.sheet_state != "visible")
    read.hidden_rows = outline.hidden_rows
    if not outline.width:
        return read.sheet()
    # The range that a sheet states is often wrong, and would cut its rows short.
    rows = worksheet.iter_rows(1, outline.height, 1, outline.width)
    for number, row in enumerate(rows, 1):
        cells = [_text(cell, (number, i) in outline.formulas) for i, cell in enumerate(row)]
        if any(cells):
            read.rows[number] = cells
            if any(cell.value is not None and cell.font.strike for cell in row):
                read.struck_rows.add(number)
    read.fill_down(outline.merged, allowance)
    return read.sheet()


def _text(cell: Any, is_formula: bool) -> str:
    value = cell.value
    if value is None:
        return grid.UNSAVED_FORMULA if is_formula else ""
    if isinstance(value, str):
        return grid.error_cell(value) if cell.data_type == "e" else grid.plain_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    epoch, shown = cell.parent.parent.epoch, cell.number_format
    if isinstance(value, date | time | timedelta):
        days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        return grid.days_text(days, epoch, shown)
    if cell.style_array.numFmtId in _JAPANESE_FORMATS or grid.shows_japanese_date(shown):
        return grid.days_text(value, epoch, shown)
    return grid.number_text(value, shown)
