import pytest

from benchmarks import villages
from konsai import load_area, load_requests

FEED = {
    "agency.txt": "agency_name,agency_url,agency_timezone\nSample,https://example.org,Asia/Tokyo\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n"
    + "".join(f"s{n},Stop {n},36.{n:02},138.0\n" for n in range(8)),
}


@pytest.fixture
def folder(tmp_path):
    feed = tmp_path / villages.FEEDS["nanmoku"]
    feed.mkdir(parents=True)
    for name, text in FEED.items():
        (feed / name).write_text(text)
    return tmp_path


def test_a_village_day_repeats_from_its_feed_and_seed(folder):
    one, again, other = (
        villages.village_day(folder / villages.FEEDS["nanmoku"], seed) for seed in (1, 1, 2)
    )
    assert one.lines == again.lines != other.lines
    assert len(one.area.vehicles) == 3
    assert {(r.kind, len(r.legs)) for r in one.requests} >= {("parcel", 1), ("passenger", 2)}


def test_a_plain_day_has_single_legs_booked_ahead(folder):
    requests = villages.village(folder, "nanmoku-plain").requests
    assert {(len(r.legs), r.placed_at.date() < r.first_time.date()) for r in requests} == {
        (1, True)
    }


def test_a_day_written_as_files_is_then_taken_ready_made(folder):
    generated, scratch = villages.village(folder, "nanmoku"), folder / "scratch"
    scratch.mkdir()
    files = villages.village_files(folder, "nanmoku", scratch)
    assert (
        load_requests(files / "requests.jsonl", load_area(files / "area.json")) == generated.lines
    )
    (folder / "days").mkdir()
    files.rename(folder / "days" / "asahi")
    assert villages.village(folder, "asahi").lines == generated.lines
