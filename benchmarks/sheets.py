"""How long a sheet takes to read or to refuse. Run `python -m benchmarks.sheets`."""

import datetime as dt
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.targets import Targets
from konsai.formats.requests.any_file import read_requests_file
from konsai.model.errors import InputError
from tests.formats.samples import area
from tests.formats.workbook_files import Page, edited, xls, xlsx

ROWS = 5_000
HEADER = ["利用日", "希望時刻", "氏名", "電話番号", "乗車場所", "降車場所", "人数", "車いす"]


def booking(i: int) -> list[object]:
    day, clock = dt.date(2030, 4, 1) + dt.timedelta(i // 50), dt.time(8 + i % 9, i % 60)
    return [day, clock, f"見本 {i}", f"000-0000-{i:04}", "役場前", "診療所", 2, "○" * (i % 7 == 0)]


def cases() -> Iterator[tuple[str, bytes, int | None, float]]:
    """Each file, the bookings in it or None if it is to be refused, and the most seconds."""
    rows = [HEADER, *map(booking, range(ROWS))]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    yield "read 5,000 bookings as CSV", text.encode("cp932"), ROWS, 5
    yield "read them as .xlsx", xlsx(Page(rows)), ROWS, 5
    yield "read them as .xls", xls(Page(rows)), ROWS, 5
    small = xlsx(Page(rows[:2]))
    padded = edited(small, b"<sheetData>", b"<sheetData>" + b" " * 2**26)
    yield "refuse a workbook that unpacks to 64 MiB", padded, None, 0.5
    vast = edited(small, b'ref="A1:H2"', b'ref="A1:XFD1048576"')
    yield "refuse one that claims every cell", vast, None, 0.5


def main() -> int:
    targets, village = Targets(), area()
    with tempfile.TemporaryDirectory() as folder:
        for job, content, expected, most_s in cases():
            (path := Path(folder) / "sheet").write_bytes(content)
            began = time.process_time()
            try:
                count = len(read_requests_file(path, village).lines)
            except InputError:
                count = None
            seconds = time.process_time() - began
            met = count == expected and seconds <= most_s
            targets.hold(job, f"{seconds:.3f} s", f"at most {most_s:g}", met)
    return targets.exit_code()


if __name__ == "__main__":
    sys.exit(main())
