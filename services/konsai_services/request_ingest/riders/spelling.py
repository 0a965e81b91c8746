"""Names and telephone numbers, without what differs between two people who write them down."""

import re
import unicodedata

from konsai.model.folding import folded

# Punctuation in numbers and names, and the accents of Latin letters.
_IGNORED = re.compile("[()./,'\u2019・、\u0300-\u036f]+")
# Registers often have no small kana, and a caller cannot say which form of a kanji is theirs.
_PLAIN = str.maketrans(
    "ぁぃぅぇぉっゃゅょゎ髙﨑嵜邊邉齋齊斎澤濱濵廣國眞惠櫻嶋",
    "あいうえおつやゆよわ高崎崎辺辺斉斉斉沢浜浜広国真恵桜島",
)


def searchable(text: str) -> str:
    parted = _IGNORED.sub("", unicodedata.normalize("NFD", folded(text)))
    return unicodedata.normalize("NFC", parted).translate(_PLAIN)
