from datetime import date

from konsai import example
from konsai.formats.requests.any_file import load_requests
from konsai.formats.requests.json_lines import json_lines_text


def test_moving_the_example_changes_its_dates_and_nothing_else():
    original = json_lines_text(load_requests(example.REQUESTS, example.load_village()))
    expected = original.replace("2030-04-01", "2028-03-01").replace("2030-03-31", "2028-02-29")
    assert json_lines_text(example.lines_on(date(2028, 3, 1))) == expected != original


def test_the_example_runs_on_every_day_of_the_week():
    village = example.load_village()
    week = [date(2030, 4, day) for day in range(1, 8)]
    assert all(village.on_duty(van, day) for van in village.vehicles for day in week)
