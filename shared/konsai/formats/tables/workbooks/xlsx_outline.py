"""What openpyxl's streaming reader does not tell of a sheet, from one quick pass over its XML.

Its other reader does tell, but builds every cell of a merged range, however vast.
"""

from typing import IO
from xml.parsers import expat

from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from konsai.formats.tables.workbooks.grid import MAX_CLAIMED_CELLS, too_large


class Outline:
    """`height` and `width` reach to the last value. Rows count from 1, and columns from 0."""

    def __init__(self, xml: IO[bytes]) -> None:
        self.height = self.width = 0
        self.hidden_rows: set[int] = set()
        self.merged: list[tuple[int, int, int]] = []
        self.formulas: set[tuple[int, int]] = set()
        """Those that must have a value. One that gives text may rightly give none."""
        self._row = self._column = 0
        self._gives_text = False
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.ParseFile(xml)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2] if tag != "xm:f" else ""
        if tag == "c":
            place = attributes.get("r")
            self._column = coordinate_to_tuple(place)[1] if place else self._column + 1
            self._gives_text = attributes.get("t") == "str"
        elif tag in ("v", "is", "f"):
            self.height, self.width = max(self.height, self._row), max(self.width, self._column)
            if tag == "f" and not self._gives_text:
                self.formulas.add((self._row, self._column - 1))
        elif tag == "row":
            row = int(float(attributes.get("r", self._row + 1)))
            if row <= self._row:
                raise ValueError("its rows are out of order")
            self._row, self._column = row, 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.add(row)
        elif tag in ("dimension", "mergeCell"):
            left, top, right, bottom = (n or 1 for n in range_boundaries(attributes["ref"]))
            if (right - left + 1) * (bottom - top + 1) > MAX_CLAIMED_CELLS:
                claim, limit = attributes["ref"], f"{MAX_CLAIMED_CELLS:,}"
                en = f"claims the range {claim}, more than the limit of {limit} cells"
                raise too_large(en, f"範囲 {claim} が上限の {limit} セルを超えています")
            if tag == "mergeCell":
                self.merged.append((top, bottom, left - 1))


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a sheet declares a document type")
