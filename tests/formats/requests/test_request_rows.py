import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from konsai.formats.problems import Problems
from konsai.formats.requests.any_file import load_requests, read_request_table
from konsai.model.errors import InputError
from tests.formats.samples import area, area_fields, places, problems_of, write, write_lines

HEADER = "id,from,to,pickup_earliest,seat,note"
CLEAN = f'{HEADER}\nr1,役場前,診療所,2030-04-01 09:00,2,"杖 ""あり"""\nr2,b,a,2030-04-01 10:00,,\n'


@pytest.fixture
def load(tmp_path):
    def read(text, encoding="utf-8", **changes):
        return load_requests(write(tmp_path / "day.csv", text, encoding), area(**changes))

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace("\n", "\r\n"), "cp932"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        ("sep=;\n" + CLEAN.replace(",", ";"), "utf-8-sig"),
        ("\n" * 100 + CLEAN, "utf-8"),
        ("4月の予約, to do,,\n\n" + CLEAN, "utf-8"),
        (CLEAN.replace("\n", ",,\n,,,\n\n"), "utf-8"),
        (CLEAN.replace(",", " , ").replace("\n", " \n"), "utf-8"),
        (CLEAN.replace(HEADER, "ID,FROM,ｔｏ,Pickup Earliest,Seats,Remarks"), "utf-8"),
        (CLEAN.replace(HEADER, "予約番号,乗車地,降車地,乗車（から）,人数,備考"), "cp932"),
        (CLEAN.replace("2030-04-01 09:00,2", "２０３０/４/１ ９:００,２名"), "cp932"),
        (CLEAN.replace("r2", f"{HEADER}\nr2"), "utf-8"),
        (CLEAN.replace("note", "note,#driver").replace(",,", ",,,Sato"), "utf-8"),
    ],
    ids=range(12),
)
def test_a_sheet_reads_the_same_however_it_was_saved(load, text, encoding):
    assert load(text, encoding) == load(CLEAN)


def test_a_row_means_what_the_same_request_means_in_json(load, tmp_path):
    row = {
        "id": "r1",
        "kind": "Passenger",
        "from": "a",
        "to": "café",
        "placed_at": "2030/3/31 12:00",
        "date": "2030/4/1",
        "dropoff_earliest": "9:00",
        "dropoff_latest": "9:20",
        "return_latest": "12:00",
        "min_stay_min": "45",
        "seat": "1",
        "bicycle": "1",
        "contact": "0123",
    }
    window = {"earliest": "2030-04-01T09:00", "latest": "2030-04-01T09:20"}
    back = {"from": "c", "to": "a", "pickup": {"latest": "2030-04-01T12:00"}, "min_stay_s": 2700}
    same = {"id": "r1", "kind": "passenger", "placed_at": "2030-03-31T12:00", "contact": "0123"}
    same["load"] = {"seat": 1, "bicycle": 1}
    same["legs"] = [{"from": "a", "to": "c", "dropoff": window}, back]
    expected = load_requests(write_lines(tmp_path / "day.jsonl", same), area())
    assert load(f"{','.join(row)}\n{','.join(row.values())}") == expected


@pytest.mark.parametrize(
    ("cells", "kind", "amounts"),
    [
        (",,,", "passenger", {"seat": 1}),
        (",0,0,3", "parcel", {"parcel": 3}),
        ("荷物,,,", "parcel", {"parcel": 1}),
        (",,1,", "passenger", {"wheelchair": 1}),
        ("passenger,,,2", "passenger", {"seat": 1, "parcel": 2}),
    ],
)
def test_the_kind_and_the_load_fill_each_other_in(load, cells, kind, amounts):
    [row] = load(f"from,to,pickup_latest,kind,seat,wheelchair,parcel\na,b,2030/4/1 9:00,{cells}")
    assert (row.kind, row.amounts) == (kind, amounts)


def test_rows_without_placed_at_come_first_in_the_files_order(load):
    late, placed, early = load(
        "from,to,pickup_latest,placed_at\n"
        "a,b,2030/4/9 9:00,\na,b,2030/4/1 9:00,2030/3/1 8:00\na,b,2030/4/1 0:00,\n"
    )
    assert late.placed_at < early.placed_at < placed.placed_at


def test_a_generated_id_survives_sorting_and_tells_equal_rows_apart(load):
    header, first, second = "from,to,pickup_latest\n", "a,b,2030/4/1 9:00\n", "b,a,2030/4/1 9:00\n"
    ids = [row.id for row in load(header + first + second + first)]
    assert len(set(ids)) == 3
    assert [row.id for row in load(header + second + first)] == [ids[1], ids[0]]


def test_all_bad_cells_are_named_at_once_under_their_own_headings(load):
    problems = problems_of(
        load,
        "Bookings\n"
        "id,From,To,pickup_earliest,Pickup Latest,seat,note\n"
        'r1,a,b,2030/4/1 9:00,,1,"two\nlines"\n'
        "r2,診療所前,,1/4/2030 9:00,,x\n"
        "r3,a,b,2030/4/1 9:00,8:00\n"
        "r1,a,b,2030/4/1 9:00\n"
        "r4,a,役場前,2030/4/1 9:00\n"
        "r5,a,b\n"
        "r6,a,b,2030/4/1 9:00,,1,ring, then wait\n"
        "r7,a,b,2030/4/1 9:00,,0\n",
    )
    assert places(problems) == [
        *[(5, "From"), (5, "pickup_earliest"), (5, "seat"), (5, "To")],
        *[(6, "Pickup Latest"), (7, "id"), (8, "To"), (9, None), (10, None), (11, "seat")],
    ]
    assert "did you mean '診療所'" in problems[0].message


@pytest.mark.parametrize(
    ("header", "field", "words"),
    [
        ("from,to,pickup_latest,seet", "seet", "did you mean 'seat'"),
        ("from,pickup_latest", "to", "no such column"),
        ("from,to", None, "needs a time"),
        ("from,to,pickup_latest,乗車地", "from", "given twice"),
        ("a,b,2030/4/1 9:00", None, "no header row"),
        ("", None, "is empty"),
    ],
)
def test_a_bad_header_is_refused(load, header, field, words):
    [problem] = problems_of(load, header)
    assert (problem.line, problem.field, words in problem.message) == (1, field, True)


def test_an_unclosed_quote_swallows_no_rows(load):
    [problem] = problems_of(load, CLEAN.replace('"杖 ""あり"""', '"杖'))
    assert (problem.line, "not closed" in problem.message) == (2, True)


def test_a_shared_name_needs_an_id(load):
    stops = [*area_fields()["stops"], {"id": "b2", "name": "診療所"}]
    [problem] = problems_of(load, CLEAN, stops=stops)
    assert (problem.line, problem.field) == (2, "to")
    assert "ambiguous" in problem.message
    assert "'b', 'b2'" in problem.message


def test_an_id_may_lose_its_leading_zeros_but_not_its_dashes(load):
    stops = [*area_fields()["stops"], {"id": "007"}, {"id": "1_12"}]
    [row] = load("from,to,pickup_latest\n7,1-12,2030/4/1 9:00", stops=stops)
    assert (row.legs[0].origin, row.legs[0].destination) == ("007", "1_12")
    problems = problems_of(load, "from,to,pickup_latest\n7,11-2,2030/4/1 9:00", stops=stops)
    assert places(problems) == [(2, "to")]


def test_a_year_far_ahead_is_refused_without_placed_at_too(load):
    problems = problems_of(load, CLEAN.replace("2030-04-01 10", "2300-04-01 10"))
    assert places(problems) == [(3, "pickup_earliest")]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.text('019/:-,;"\n aT年²', max_size=6))
def test_a_damaged_sheet_is_read_or_refused_by_line(at, cut, typed):
    try:
        rows, _ = read_request_table(CLEAN[:at] + typed + CLEAN[at + cut :], area(), Problems("f"))
    except InputError as error:
        assert all(problem.file == "f" and problem.line for problem in error.problems)
    else:
        assert all(row.placed_at < row.first_time for row in rows.values())
