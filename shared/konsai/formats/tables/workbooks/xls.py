"""Workbooks as Excel saved them until 2003."""

import io
from datetime import datetime
from typing import Any

import xlrd

from konsai.formats.tables.sheet import Sheet
from konsai.formats.tables.workbooks import grid

_EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))


def read_xls(data: bytes) -> list[Sheet]:
    if len(data) > grid.MAX_UNPACKED_BYTES:
        limit = f"{grid.MAX_UNPACKED_BYTES >> 20} MiB"
        raise grid.too_large(
            f"is larger than the limit of {limit}", f"上限の {limit} を超えています"
        )
    # Without a log of its own, xlrd writes to standard output.
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    with xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options) as book:
        allowance = grid.Allowance(book.nsheets)
        return [_sheet(book, number, allowance) for number in range(book.nsheets)]


def _sheet(book: Any, number: int, allowance: grid.Allowance) -> Sheet:
    sheet = book.sheet_by_index(number)
    read = grid.Grid(sheet.name, sheet.visibility != 0)
    read.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    allowance.spend(sum(map(sheet.row_len, range(sheet.nrows))))
    for row in range(sheet.nrows):
        cells = [_text(book, cell) for cell in sheet.row(row)]
        if any(cells):
            read.rows[row + 1] = cells
            styles = (book.xf_list[sheet.cell_xf_index(row, i)] for i, c in enumerate(cells) if c)
            if any(book.font_list[style.font_index].struck_out for style in styles):
                read.struck_rows.add(row + 1)
    width = max(map(len, read.rows.values()), default=0)
    allowance.spend(sum(width - len(cells) for cells in read.rows.values()))
    for cells in read.rows.values():
        cells += [""] * (width - len(cells))
    read.fill_down(((top + 1, end, left) for top, end, left, _ in sheet.merged_cells), allowance)
    book.unload_sheet(number)
    return read.sheet()


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return grid.error_cell(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).upper()
    if isinstance(cell.value, str):
        return grid.plain_text(cell.value)
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    shown = (number_format and number_format.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_DATE or grid.shows_japanese_date(shown):
        return grid.days_text(cell.value, _EPOCHS[book.datemode], shown)
    return grid.number_text(cell.value, shown)
