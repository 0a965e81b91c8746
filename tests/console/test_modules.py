"""The console's rules that need no page, called directly in the browser."""

import math
import re
from collections import Counter
from datetime import datetime
from typing import get_args

import pytest

from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.model.report import ReportType
from konsai.model.request import Request
from konsai.model.resolve import resolve_request
from konsai.model.result import Action, LegState, Reason, RefusalCause
from konsai_services.request_ingest.console.pages import STATIC
from tests.console.chromium import watched_page
from tests.console.village import area, at

pytestmark = [pytest.mark.browser, pytest.mark.integration, pytest.mark.xdist_group("console")]


@pytest.fixture(scope="module")
def run(browser, konsai_url):
    """Evaluates an expression with `m` as a module of the console and `x` as the argument."""
    with watched_page(browser, service_workers="block") as page:
        page.goto(konsai_url)
        yield lambda module, expression, x=None: page.evaluate(
            f"(x) => import('/console/{module}.js').then((m) => {expression})",
            x,
        )


def test_a_time_may_be_typed_in_any_usual_way(run):
    read = {
        **dict.fromkeys(
            ["9:30", "930", "0930", " 9.30", "９：３０", "9時30分", "9時半", "9:30 am"], 570
        ),
        **dict.fromkeys(["14", "1400", "2pm", "午後2時", "14時"], 840),
        **dict.fromkeys(["", "9:75", "9:5", "93", "13pm", "soon", "-9", "12345"]),
    } | {"12am": 0, "12:05pm": 725, "25:00": 1500, "9時5分": 545, "100": 60}
    assert (
        dict(zip(read, run("core/times", "x.map(m.parseClock)", list(read)), strict=True)) == read
    )


@pytest.mark.parametrize(
    ("zone", "day_starts_s", "date", "minutes", "moment"),
    [
        ("Asia/Kathmandu", 0, "2030-04-01", 540, "2030-04-01T09:00+05:45"),
        ("Europe/Berlin", 0, "2030-03-31", 90, "2030-03-31T01:30+01:00"),
        ("Europe/Berlin", 0, "2030-03-31", 210, "2030-03-31T03:30+02:00"),
        ("Europe/Berlin", 0, "2030-10-27", 540, "2030-10-27T09:00+01:00"),
        ("Asia/Tokyo", 7200, "2030-04-01", 60, "2030-04-02T01:00+09:00"),
        ("Asia/Tokyo", 7200, "2030-04-01", 1500, "2030-04-02T01:00+09:00"),
    ],
)
def test_a_typed_time_is_on_the_areas_clock(run, zone, day_starts_s, date, minutes, moment):
    given = {"timezone": zone, "day_starts_s": day_starts_s, "date": date, "minutes": minutes}
    got = run("core/times", "new m.AreaTime(x).moment(x.date, x.minutes)", given)
    assert got == datetime.fromisoformat(moment).timestamp() * 1000


def test_an_hour_with_no_half_of_the_day_is_the_one_nearer_to_the_vans_hours(run):
    van = {"capacity": {}, "shift": {"start": "07:30", "end": "17:00"}}
    outline = {"timezone": "UTC", "day_starts_s": 0, "stops": [], "tariff": {"currency": "JPY"}}
    read = {
        "2時": 14,
        "230": 14.5,
        "5時": 17,
        "7": 7,
        "9時": 9,
        "02:00": 2,
        "午前2時": 2,
        "12時": 12,
    }
    call = f"""import('/console/day/area.js').then((a) => {list(read)}.map((time) =>
        m.momentsTyped({{ time, until: '' }}, new a.Area(x), '2030-04-01').time / 36e5 % 24))"""
    assert run("office/draft", call, outline | {"vehicles": [van]}) == list(read.values())


def test_a_date_may_be_typed_as_a_caller_gives_it(run):
    read = {
        **dict.fromkeys(
            ["+1", "＋１", "tomorrow", "あした", "木", "木曜日", "Th", "31"], "2030-01-31"
        ),
        **dict.fromkeys(["wed", "すいようび", "6", "2/6", "2月6日(水)", "Wed 6 Feb"], "2030-02-06"),
        **dict.fromkeys(["today", "30日", "2030-01-30", "Jan 30", "jan 30, 2030"], "2030-01-30"),
        **dict.fromkeys(["", "t", "32", "2/30", "2030-02-30", "13/1", "soon", "feb"]),
    } | {"29": "2030-03-29", "1/29": "2031-01-29", "2/29": "2032-02-29"}
    got = run("bookings/typed-date", "x.map((text) => m.parseDate(text, '2030-01-30'))", list(read))
    assert dict(zip(read, got, strict=True)) == read


def test_a_stop_is_found_by_any_of_its_other_names(run):
    stops = [
        {"id": "a", "name": "上熊倉", "aliases": ["カミクマクラ", "Kami-Kumakura"]},
        {"id": "b", "name": "熊倉", "aliases": ["クマクラ", "Kumakura"]},
        {"id": "c", "name": "霞ヶ丘センター"},
    ]
    queries = '["くまくら", "kumakura", "kami kuma", "霞ケ丘せんたー"]'
    found = run("core/stops", f"{queries}.map((query) => new m.StopNames(x).search(query))", stops)
    assert found == [["b", "a"], ["b", "a"], ["a"], ["c"]]


def test_a_change_keeps_all_of_the_booking_that_the_clerk_left_alone(run):
    odd = {"from": "a", "to": "b", "pickup": {"latest": "9:07"}, "max_ride_s": 900}
    booked = {"costs": {"wait": 3}, "note": "old", "legs": [odd, {"from": "b", "to": "c"}]}
    before = {"note": "old", "legs": [{"from": "a", "to": "b", "pickup": {"earliest": "9:07"}}]}
    after = {"note": "new", "legs": [before["legs"][0] | {"to": "d"}]}
    changed = run("bookings/change-form", "m.edited(...x)", [booked, before, after])
    assert changed == booked | {"note": "new", "legs": [odd | {"to": "d"}, booked["legs"][1]]}


def test_what_the_service_says_of_a_bad_request_has_a_text(run):
    leg = {"from": "clinik", "to": "mill", "pickup": {"earliest": at("10:00")}}
    faulty = [
        {"id": "", "kind": "bus", "legs": [], "load": {"seat": -1, "parcel": 1.5}, "note": 3},
        {"id": "x" * 201, "legs": [leg | {"to": "clinik"}, 7], "rider": "a\nb", "party": []},
        {"id": "a", "kind": "parcel", "legs": [leg | {"pickup": None}]},
        {"id": "a", "kind": "parcel", "legs": [leg], "vehicle": "bus"},
    ]
    messages = []
    for given in faulty:
        with pytest.raises(InputError) as refusal:
            resolve_request(Area.parse(area()), Request.parse(given))
        messages += [problem.message for problem in refusal.value.problems]
    assert len(messages) > 12
    assert run("core/faults", "x.map(m.translated)", messages) == messages


def test_stops_that_share_a_name_are_told_apart(run):
    stops = [
        {"id": "a", "name": "Bridge", "lat": 36.0001, "lon": 138},
        {"id": "b", "name": "Bridge", "lat": 36.0, "lon": 138},
        {"id": "c", "name": "Store"},
        {"id": "d", "name": "store"},
        {"id": "e"},
    ]
    names = run("core/stops", "x.map(({ id }) => new m.StopNames(x).name(id))", stops)
    assert names == ["Bridge (north)", "Bridge (south)", "Store (c)", "store (d)", "e"]


def test_a_search_ignores_width_kana_and_accents_and_puts_the_whole_name_first(run):
    names = ["上千原", "千原橋", "千原", "オアシス", "Café"]
    stops = [{"id": f"s{i}", "name": name} for i, name in enumerate(names)]
    queries = '["千原", "おあ", "ｵｱ", "CAFE"]'
    found = run("core/stops", f"{queries}.map((query) => new m.StopNames(x).search(query))", stops)
    assert found == [["s2", "s1", "s0"], ["s3"], ["s3"], ["s4"]]


def test_thinning_keeps_round_times_a_lone_gap_and_the_nearest_to_the_wish(run):
    minutes = [*range(487, 720), 877, *range(960, 1020)]
    call = "m.thinned(x.map((n) => n * 6e4), 613 * 6e4, 15, (t) => t).map((t) => t / 6e4)"
    kept = run("office/free-times", call, minutes)
    assert kept == [487, 510, 540, 570, 600, 613, 630, 660, 690, 877, 960, 990]


def test_no_exported_text_can_start_a_formula(run):
    risky = ["=A1", "+81 90", "-1+2", "@x", " =A1", "\t=A1", "＝A1", "1-2", "0123"]
    rows = run("day/csv", "m.csvText([x, ['a=b', '12', -5, null]])", risky).split("\r\n")
    assert rows[0] == "\ufeff" + ",".join(f'"\'{text}"' for text in risky)
    assert rows[1] == '"a=b","12",-5,""'


def test_money_is_shown_in_major_units(run):
    shown = run("core/format", "x.map((code) => m.currency(code).text(1250))", ["JPY", "EUR", "pt"])
    assert shown == ["¥1,250", "€12.50", "1,250 pt"]


def test_stops_without_positions_are_laid_out_by_their_roads(run):
    order = "cadbe"
    links = [{"from": order[i], "to": order[i + 1], "distance_m": 1000} for i in range(4)]
    outline = {"stops": [{"id": name} for name in "abcde"], "travel": {"links": links}}
    points = dict(run("day/layout", "[...m.layoutOf(x).points]", outline))
    from_the_end = [math.dist(points["c"], points[name]) for name in order]
    assert from_the_end == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.03)


def test_both_languages_have_every_text_with_the_same_blanks(run):
    en, ja = (run(f"text/{language}", "m.default") for language in ("en", "ja"))

    def blanks(texts):
        return {key: set(re.findall(r"\{\w+\}", str(text))) for key, text in texts.items()}

    assert blanks(en) == blanks(ja)
    keys = Counter(run("text/topics", "m.TOPICS.flatMap((topic) => Object.keys(topic.en))"))
    assert [key for key, files in keys.items() if files > 1] == []
    assert [key for key, text in ja.items() if str(text).isascii()] == []
    source = "".join(path.read_text("utf-8") for path in STATIC.rglob("*.js"))
    named = set(re.findall(r'(?:\bt\(|FieldFault\([^,]+, )"([\w.]+)"', source))
    codes = {"reason": Reason, "state": LegState, "action": Action, "report": ReportType}
    codes["cause"] = RefusalCause
    named |= {f"{group}.{code}" for group, kind in codes.items() for code in get_args(kind)}
    assert named - set(en) == set()
