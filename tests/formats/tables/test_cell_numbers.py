import pytest

from konsai.formats.tables.cell_numbers import degrees, whole_number
from tests.formats.samples import problems_of


@pytest.mark.parametrize("cell", ["60", "６０", "60.0", "60,00", "6.0E+01", "60 min"])
def test_each_spelling_gives_the_same_number(cell):
    assert whole_number(cell, ("min",)) == 60


@pytest.mark.parametrize("cell", ["1,000", "1.000", "1.5", "-1", "NaN", "2 h"])
def test_a_number_that_is_unclear_or_not_whole_is_refused(cell):
    assert repr(cell) in problems_of(whole_number, cell, ("min",))[0].message


@pytest.mark.parametrize("cell", ["-36.51", "−36,51", "36.51 S", "36°30′36″S", "-3.651E+01"])
def test_each_spelling_gives_the_same_degrees(cell):
    assert degrees(cell, 90) == -36.51


@pytest.mark.parametrize("cell", ["-36.51 S", "S 36.51", "-36°30'36\"", "36°30.6'S", "南緯36.51度"])
def test_a_sign_and_a_letter_that_agree_do_not_cancel_out(cell):
    assert degrees(cell, 90) == -36.51


@pytest.mark.parametrize("cell", ["-36.51 N", "+36.51 S", "36°75'00\"N", "36.51 W"])
def test_degrees_that_contradict_themselves_are_refused(cell):
    assert repr(cell) in problems_of(degrees, cell, 90)[0].message
