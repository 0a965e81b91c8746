import pytest

from konsai.formats.tables.text_file import MIB, decode_text, read_text
from tests.formats.samples import problems_of

JAPANESE = "from,to\n役場前,Ａコープ①\nﾊﾞｽ停,診療所\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_ending_gives_the_same_text(encoding, ending):
    assert decode_text(JAPANESE.replace("\n", ending).encode(encoding), "f") == JAPANESE


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Bézier,Müller", "cp1252"), ("St John’s", "cp1252"), ("道の駅,役場", "euc-jp")],
)
def test_a_guess_that_may_be_wrong_is_announced(text, encoding):
    with pytest.warns(UnicodeWarning, match=encoding):
        assert decode_text(text.encode(encoding), "f") == text


@pytest.mark.parametrize(("text", "encoding"), [("Больница", "cp1251"), ("마을회관", "cp949")])
def test_another_code_page_must_be_named(text, encoding):
    data = f"name\n{text}".encode(encoding)
    [problem] = problems_of(decode_text, data, "f")
    assert (problem.line, "--encoding" in problem.message) == (2, True)
    assert decode_text(data, "f", encoding) == f"name\n{text}"


def test_a_damaged_byte_is_named_by_its_line():
    [problem] = problems_of(decode_text, JAPANESE.encode() + b"\xff", "f")
    assert problem.line == 4


@pytest.mark.parametrize("encoding", ["klingon", "hex", "idna", "undefined"])
def test_an_encoding_that_is_none_is_refused(encoding):
    [problem] = problems_of(decode_text, "駅".encode(), "f", encoding)
    assert encoding in problem.message


def test_a_workbook_is_told_from_a_table():
    [problem] = problems_of(decode_text, b"PK\x03\x04\x14\x00", "f.xlsx")
    assert "is a workbook" in problem.message


def test_a_missing_or_oversized_file_is_named(tmp_path):
    path = tmp_path / "big"
    assert "cannot be read" in problems_of(read_text, path, MIB)[0].message
    path.write_bytes(b" " * (MIB + 1))
    assert str(problems_of(read_text, path, MIB)[0]) == f"{path}: is larger than the limit of 1 MiB"


def test_chinese_that_passes_for_shift_jis_is_warned_of():
    with pytest.warns(UnicodeWarning, match="read as cp932"):
        decode_text("name\n役場前\n".encode("gbk"), "f.csv")
