import pytest

from konsai.model.folding import folded


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("ﾐﾎﾝ ｲﾁﾛｳ", "みほん　いちろう"),
        ("ｶﾞｯｺｳ", "がっこう"),
        ("０００ー０１２３", "000-0123"),
        ("Village_Office", "ｖｉｌｌａｇｅ office"),
        ("霞ヶ丘", "霞ケ丘"),
    ],
)
def test_width_case_kana_kind_spaces_and_hyphens_are_ignored(typed, kept):
    assert folded(typed) == folded(kept)


def test_voiced_kana_stay_apart():
    assert folded("カッコウ") != folded("がっこう")
