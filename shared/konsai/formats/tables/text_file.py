"""Bytes to text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import re
import warnings
from collections import Counter
from contextlib import suppress
from pathlib import Path

from konsai.formats.problems import Problems
from konsai.formats.wording import Phrase

MIB = 1024 * 1024
ZIP, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 256 * 1024
_WIDE = "[^\x00-\x7f\uff61-\uff9f]"
_KANA_AMONG_KANJI = re.compile("[ｦ-ﾟ][一-鿿]|[一-鿿][ｦ-ﾟ]")
_OUTSIDE_A_LATIN_WORD = re.compile(f"{_WIDE}{{2,}}|(?<![A-Za-z]){_WIDE}(?![A-Za-z])")


def read_text(path: str | Path, limit: int, encoding: str | None = None) -> str:
    """A file of at most `limit` bytes, with every line ending as a line feed."""
    return decode_text(read_bytes(path, limit), str(path), encoding)


def read_bytes(path: str | Path, limit: int) -> bytes:
    problems = Problems(str(path))
    try:
        with Path(path).open("rb") as file:
            too_large = Path(path).stat().st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        message = Phrase("cannot be read: ", "読めません: ") + str(error.strerror)
        raise problems.fatal(None, None, message) from None
    if too_large or len(data) > limit:
        size = f"{limit // MIB} MiB"
        message = Phrase(f"is larger than the limit of {size}", f"上限の {size} を超えています")
        raise problems.fatal(None, None, message)
    return data


def decode_text(data: bytes, file: str | Problems, encoding: str | None = None) -> str:
    """A byte order mark overrules `encoding`, which overrules a guess.

    A doubtful guess is warned of: among the file's problems if those are given.
    """
    problems = Problems(file) if isinstance(file, str) else file
    if data.startswith((ZIP, OLD_WORKBOOK)):
        en, ja = (
            "is a workbook or an archive, not text",
            "テキストではなく、ブックか圧縮ファイルです",
        )
        raise problems.fatal(None, None, Phrase(en, ja))
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _guess_encoding(data, problems)
    if isinstance(file, str):
        for warning in problems.warning_texts():
            warnings.warn(warning, UnicodeWarning, stacklevel=2)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        en = f"is not {encoding} text; save the file as UTF-8, or give a table's --encoding"
        ja = f"文字コードが {encoding} ではありません。UTF-8 で保存し直してください"
        raise problems.fatal(line, None, Phrase(en, ja)) from None
    except (LookupError, ValueError):
        message = Phrase("unknown encoding ", "不明な文字コードです: ") + repr(encoding)
        raise problems.fatal(None, None, message) from None
    # Joined files keep their marks, and old Windows programs end a file with Ctrl-Z.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        message = Phrase("is not text: it holds a zero byte", "テキストファイルではありません")
        raise problems.fatal(line, None, message)
    return text


def _guess_encoding(data: bytes, problems: Problems) -> str:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) > min(len(data), 4096) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or _decoded(data, "utf-8") is not None:
        return "utf-8"
    # A file that is mostly UTF-8 is damaged. Reading it as UTF-8 names the bad line.
    lenient = data[:_SAMPLE].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        return "utf-8"
    japanese = _decoded(data, "cp932") or ""
    guesses = (("cp932", _reads_as_shift_jis), ("euc-jp", _has_kana), ("cp1252", _reads_as_western))
    name = next((name for name, plausible in guesses if plausible(_decoded(data, name))), "utf-8")
    # Chinese and Korean can pass for Shift_JIS, as half-width kana run together with kanji.
    doubtful = _KANA_AMONG_KANJI.search(japanese[:_SAMPLE]) and not _has_kana(japanese)
    if name != "utf-8" and (name != "cp932" or doubtful):
        en = f"read as {name}; if names look wrong, give --encoding"
        ja = f"{name} として読みました。文字化けしていれば、UTF-8 で保存し直してください"
        problems.warn(None, None, Phrase(en, ja))
    return name


def _decoded(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeDecodeError):
        return data.decode(encoding)
    return None


def _reads_as_shift_jis(text: str | None) -> bool:
    """Other code pages often decode as Japanese, but to rare kanji in the middle of words."""
    sample = (text or "")[:_SAMPLE]
    letters = Counter("".join(_OUTSIDE_A_LATIN_WORD.findall(sample)))
    # Shift_JIS puts signs, kana and the everyday kanji before 0x9873.
    common = sum(n for c, n in letters.items() if b"\x81" < c.encode("cp932", "replace") < b"\x98s")
    return 2 * common > len(re.findall(_WIDE, sample))


def _has_kana(text: str | None) -> bool:
    """Chinese and Korean decode as EUC-JP's kanji, but not as its kana."""
    return re.search("[ぁ-ヶ]", text or "") is not None


def _reads_as_western(text: str | None) -> bool:
    """Accented letters stand among plain ones; other scripts make long runs."""
    return text is not None and not re.search("[^\x00-\x7f]{4}", text[:_SAMPLE])
