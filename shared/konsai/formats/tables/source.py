"""A file of rows, known by its content for text or a workbook."""

import re

from konsai.formats.problems import Problems
from konsai.formats.tables.sheet import Sheet, Source
from konsai.formats.tables.text_file import OLD_WORKBOOK, ZIP, decode_text, read_bytes
from konsai.formats.wording import Phrase
from konsai.model.errors import InputError
from konsai.model.limits import MAX_REQUESTS_FILE_BYTES

_LOCKED = Phrase(
    "is locked with a password; save a copy without one",
    "パスワードで保護されています。パスワードなしで保存し直してください",
)
_MARKUP = Phrase(
    "is HTML or XML, not a table; open it in a spreadsheet, and save it as .xlsx or CSV",
    "表ではなく HTML か XML です。表計算ソフトで開き、.xlsx か CSV で保存し直してください",
)
_UNREADABLE = Phrase(
    "is damaged, or is not an Excel workbook; save it again as .xlsx or CSV",
    "壊れているか、Excel のブックではありません。.xlsx か CSV で保存し直してください",
)


def read_source(problems: Problems, encoding: str | None = None) -> Source:
    """The file that `problems` is about."""
    return decode_source(read_bytes(problems.file, MAX_REQUESTS_FILE_BYTES), problems, encoding)


def decode_source(data: bytes, problems: Problems, encoding: str | None = None) -> Source:
    if not data.startswith((ZIP, OLD_WORKBOOK)):
        text = decode_text(data, problems, encoding)
        # Some booking systems export these under the name of a workbook.
        if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
            raise problems.fatal(None, None, _MARKUP)
        return text
    try:
        return _read_workbook(data)
    except InputError as error:
        raise problems.fatal(None, None, error.problems[0].message) from None
    # On a damaged file the libraries raise whatever their parsing runs into.
    except Exception:
        locked = "EncryptedPackage".encode("utf-16-le") in data
        raise problems.fatal(None, None, _LOCKED if locked else _UNREADABLE) from None


def _read_workbook(data: bytes) -> list[Sheet]:
    # The libraries are slow to load, and most files are text.
    if data.startswith(ZIP):
        from konsai.formats.tables.workbooks.xlsx import read_xlsx

        return read_xlsx(data)
    from konsai.formats.tables.workbooks.xls import read_xls

    return read_xls(data)
