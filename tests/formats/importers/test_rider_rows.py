from konsai.formats.importers.rider_rows import RiderRows
from konsai.formats.problems import Problems
from konsai.formats.tables.source import decode_source
from tests.formats.samples import area
from tests.formats.workbook_files import Page, xlsx


def read(content):
    problems = Problems("riders", "en")
    rows = RiderRows(decode_source(content, problems), area(), problems)
    return [rider.model_dump(exclude_unset=True) for _, rider in rows], problems


def test_an_offices_register_is_read_and_its_sheet_of_bookings_is_not():
    register = [
        ["利用者名簿"],
        ["登録番号", "氏名", "フリガナ", "連絡先", "最寄り停留所", "区分", "車いす", "乗車(秒)"],
        [7, "見本\xa0一郎", "ミホン", 9900000001, "役場前", "高齢者", "○", 180],
        [None, "見本 花子", None, None, None, None, "×"],
        ["合計", 2],
    ]
    bookings = [["氏名", "電話", "乗車場所", "降車場所"], ["見本 三郎", "000-0003", "a", "b"]]
    (first, second), problems = read(xlsx(Page(bookings, "予約"), Page(register, "名簿")))
    assert first == {
        "id": "7",
        "name": "見本 一郎",
        "kana": "ミホン",
        "phone": "09900000001",
        "home": "a",
        "category": "senior",
        "load": {"wheelchair": 1},
        "board_s": 180,
    }
    assert second == {"name": "見本 花子", "load": {"seat": 1}}
    assert "left out the sheet '予約'" in problems.warning_texts()[0]


def test_a_list_of_names_alone_keeps_the_name_above_a_second_header():
    riders, _ = read(b"name\nSample A\nSample B\nname,phone\nSample C,000-0003\n")
    assert [rider["name"] for rider in riders] == ["Sample A", "Sample B", "Sample C"]


def test_a_bad_row_is_named_and_the_others_are_read():
    riders, problems = read(b"Name,Home\n,a\nSample A,nowhere\nSample B,b\n")
    assert [fault[:2] for fault in problems.faults] == [(2, "Name"), (3, "Home")]
    assert riders == [{"name": "Sample B", "home": "b"}]
