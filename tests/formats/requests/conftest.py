from functools import partial

import pytest

from tests.formats.samples import read_sheet


@pytest.fixture(autouse=True)
def english_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "en")


@pytest.fixture
def read(tmp_path):
    return partial(read_sheet, tmp_path / "day.csv")
