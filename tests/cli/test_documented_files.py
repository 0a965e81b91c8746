import json
import re
from pathlib import Path

from tests.formats.samples import write

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def test_every_documented_request_is_accepted_or_cancelled(konsai):
    area = write(Path("area.json"), blocks("formats.md", "json")[0])
    requests = write(Path("day.jsonl"), blocks("formats.md", "jsonl")[0])
    summary = json.loads(konsai("simulate", area, requests, "--json").out)["summary"]
    assert (summary["accepted"], summary["rejected"]) == (2, 0)


def test_the_documented_sheet_is_read_as_its_page_says(konsai, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "en")
    area = write(Path("area.json"), blocks("formats.md", "json")[0])
    sheet = write(Path("bookings.csv"), blocks("sheets.md", "csv")[0])
    run = konsai("simulate", area, sheet, "--json", "--no-fares")
    assert json.loads(run.out)["summary"]["accepted"] == 2
    assert run.err == blocks("sheets.md", "text")[0]


def test_the_documented_result_is_what_the_documented_parcel_gets(konsai):
    area, documented = blocks("formats.md", "json")
    parcel = blocks("formats.md", "jsonl")[0].splitlines()[1]
    files = write(Path("area.json"), area), write(Path("day.jsonl"), parcel)
    result, expected = json.loads(konsai("simulate", *files, "--json").out), json.loads(documented)
    result["decisions"][0]["elapsed_ms"] = expected["decisions"][0]["elapsed_ms"]
    # Several timetables are equally good.
    for either in (result, expected):
        either["routes"][0]["visits"] = sorted(map(sorted, either["routes"][0]["visits"]))
    assert result == expected
