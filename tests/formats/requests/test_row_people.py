import pytest

from konsai.formats.requests.stop_names import StopNames
from tests.formats.samples import area, places, problems_of, van

FARE = {"list": {"ride": 300, "categories": {"child": 0.5, "学生": 0.8}}}


def sheet(headings, *rows):
    return f"from,to,time,{headings}\n" + "".join(f"a,b,2030/4/1 9:00,{row}\n" for row in rows)


@pytest.mark.parametrize(
    ("headings", "cells", "load"),
    [
        ("人数,車椅子", "1,〇", {"wheelchair": 1}),
        ("人数,車イス", "3,あり", {"seat": 2, "wheelchair": 1}),
        ("人数,車いす", "2,×", {"seat": 2}),
        ("人数,車いす", "2,－", {"seat": 2}),
        ("Passengers,Wheelchair?", "2,x", {"seat": 1, "wheelchair": 1}),
        ("Passengers,Wheelchair (Y/N)", "2,No", {"seat": 2}),
        ("seat,wheelchair", "2,1", {"seat": 2, "wheelchair": 1}),
    ],
)
def test_a_mark_puts_one_of_the_people_in_a_wheelchair_and_a_number_adds(
    read, headings, cells, load
):
    assert read(sheet(headings, cells))[0][0].load == load


def test_a_cross_that_may_mean_either_is_refused(read):
    assert "ambiguous" in problems_of(read, sheet("車いす", "x"))[0].message


@pytest.mark.parametrize(
    ("headings", "cells", "party"),
    [
        ("大人,小人", "1,2", {"adult": 1, "child": 2}),
        ("party", "1 adult + 2 children", {"adult": 1, "child": 2}),
        ("内訳,人数", "大人1 学生2名,3", {"adult": 1, "学生": 2}),
        ("運賃区分,人数", "子供,3", {"child": 3}),
        ("party", "3", None),
    ],
)
def test_people_by_fare_category_make_the_party_and_take_seats(read, headings, cells, party):
    [row], _ = read(sheet(headings, cells), tariff=FARE)
    assert (row.party, row.load) == (party, {"seat": 3})


def test_a_party_must_suit_the_fare_list_and_the_number_of_people(read):
    problems = problems_of(read, sheet("seat,party", "1,senior 1", "1,adult 2"), tariff=FARE)
    assert places(problems) == [(2, "party"), (3, "seat")]


@pytest.mark.parametrize(
    ("zone", "cell", "number", "warning"),
    [
        ("Asia/Tokyo", "000-0000-0001", "000-0000-0001", ""),
        ("Asia/Tokyo", "9900000001", "09900000001", "has lost its leading 0"),
        ("Asia/Tokyo", "9.9E+09", "9.9E+09", "has lost digits"),
        ("Europe/London", "7700900001", "7700900001", "may have lost a leading 0"),
        ("America/Chicago", "2025550101", "2025550101", ""),
    ],
)
def test_a_name_and_a_number_make_the_contact(read, zone, cell, number, warning):
    [row], warned = read(sheet("Name,Phone", f"Sample Rider A,{cell}"), timezone=zone)
    assert row.contact == f"Sample Rider A {number}"
    assert (warning in warned, bool(warned), cell in warned) == (True, bool(warning), False)


def test_nothing_personal_goes_into_an_id_or_a_rider(read):
    [plain], _ = read(sheet("note", ""))
    [named], warned = read(sheet("Rider,Phone,note", "Sample Rider A,000-0001,cane"))
    assert (named.id, named.rider, named.contact) == (plain.id, None, "Sample Rider A 000-0001")
    assert "taken for a name" in warned
    assert read(sheet("利用者番号", "南-12"))[0][0].rider == "南-12"


def test_only_rows_that_are_wholly_alike_are_warned_of_and_both_are_kept(read):
    rows, warned = read(sheet("name", "Sample A", "Sample B", "Sample A"))
    assert len({row.id for row in rows}) == 3
    assert warned.endswith("line 4: is the same as line 2, and is taken as a second booking")


def test_a_van_is_named_by_its_id_or_its_name(read):
    vans = [van(name="1号車")]
    rows, _ = read(sheet("車両", "１号車", "van", "-"), vehicles=vans)
    assert [row.vehicle for row in rows] == ["van", "van", None]
    assert (
        "did you mean '1号車'" in problems_of(read, sheet("van", "2号車"), vehicles=vans)[0].message
    )


STOPS = [
    {
        "id": "a",
        "name": "本町",
        "lat": 36.0,
        "lon": 138.0,
        "poles": ["7_A"],
        "aliases": ["ほんまち"],
    },
    {"id": "b", "name": "本町", "lat": 36.1, "lon": 138.0, "aliases": ["Honcho", "学校"]},
    {"id": "c", "name": "学校", "lat": 36.01, "lon": 138.0},
    {"id": "d", "name": "駅", "lat": 36.09, "lon": 138.0},
]


@pytest.mark.parametrize(
    ("cell", "stop"),
    [
        ("ﾎﾝﾏﾁ", "a"),
        ("7_A", "a"),
        ("７＿ａ", "a"),
        ("HONCHO", "b"),
        ("本町（b）", "b"),
        ("学校", "c"),
    ],
)
def test_a_stop_is_found_by_its_name_and_then_by_an_alias_or_a_pole(cell, stop):
    assert StopNames(area(stops=STOPS)).id_of(cell) == stop


def test_places_that_share_a_name_are_told_apart():
    [problem] = problems_of(StopNames(area(stops=STOPS)).id_of, "本町")
    assert "'a' is near 学校" in problem.message
    assert "'b' is near 駅" in problem.message
