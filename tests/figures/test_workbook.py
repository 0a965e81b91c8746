import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from konsai import Area
from konsai.figures.counts import Counts, DayCounts, statistics_of
from konsai.formats.figures_workbook import figures_workbook
from tests.services.hamlet import hamlet, van

DAY = dt.date(2030, 4, 1)
NAMES = ["=1+1", "#N/A", "007", "@SUM(A1)"]


def workbook(currency="JPY", language="en", dates=(DAY,)):
    vans = [van(f"v{i}") | {"name": name} for i, name in enumerate(NAMES)]
    counts = Counts(passengers=3, vehicle_distance_m=12_345, takings=1250)
    day = DayCounts(vehicles={each["id"]: counts for each in vans})
    statistics = statistics_of(dict.fromkeys(dates, day), currency)
    area = Area.parse(hamlet(vehicles=vans))
    return io.BytesIO(figures_workbook(statistics, area, (None, None), language))


def rows(sheet):
    headings, *below = sheet.iter_rows(min_row=4, values_only=True)
    return {row[0]: dict(zip(headings, row, strict=True)) for row in below}


def test_names_stay_text_and_no_cell_is_a_formula():
    file = workbook()
    cells = openpyxl.load_workbook(file)["Vans"]["A"][4:-1]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    with zipfile.ZipFile(file) as parts:
        sheets = [parts.read(name) for name in parts.namelist() if "worksheets/sheet" in name]
    assert sheets
    assert not any(b"<f>" in sheet for sheet in sheets)


@pytest.mark.parametrize(("currency", "takings"), [("JPY", 5000), ("USD", 50), ("tokens", 5000)])
def test_figures_are_numbers_in_kilometres_and_major_units(currency, takings):
    days = rows(openpyxl.load_workbook(workbook(currency))["Days"])
    assert list(days) == [dt.datetime(2030, 4, 1), "Total"]
    total = days["Total"]
    assert (total["Passengers"], total["Distance (km)"], total["On time"]) == (12, 49.38, None)
    assert total[f"Takings ({currency})"] == takings


def test_a_period_with_nothing_in_it_has_totals_of_zero_in_either_language():
    book = openpyxl.load_workbook(workbook(language="ja", dates=()))
    assert book.sheetnames == ["月別", "日別", "車両別"]
    assert rows(book["月別"])["合計"]["乗車人数"] == 0
