"""A feed's tables while they are being filled, and as a zip."""

import csv
import hashlib
import io
import re
import zipfile
from collections import defaultdict

# A fixed date, so that the same service gives the same bytes.
_STAMP = (1980, 1, 1, 0, 0, 0)


class Draft:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._tables: dict[str, list[dict[str, object]]] = defaultdict(list)

    def add(self, table: str, **row: object) -> None:
        """A column that is None in every row is left out."""
        self._tables[table].append({name: cell for name, cell in row.items() if cell is not None})

    def fingerprint(self) -> str:
        return hashlib.sha256("".join(map(self._text, self._tables)).encode()).hexdigest()[:8]

    def zipped(self) -> bytes:
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for table in sorted(self._tables):
                member = zipfile.ZipInfo(f"{table}.txt", _STAMP)
                member.external_attr = 0o644 << 16
                archive.writestr(member, self._text(table), zipfile.ZIP_DEFLATED)
        return data.getvalue()

    def _text(self, table: str) -> str:
        rows, text = self._tables[table], io.StringIO()
        writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows({name: one_line(str(cell)) for name, cell in row.items()} for row in rows)
        return text.getvalue()


def one_line(text: str) -> str:
    """GTFS allows no tab or line break in a cell, and no space round it."""
    return re.sub(r"\s*[\x00-\x1f]\s*", " ", text).strip()


def gtfs_time(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
