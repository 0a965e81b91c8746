"""Collecting a file's faults and warnings, so that they are all reported at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from konsai.formats.wording import Language, Phrase, in_japanese, locale_is_japanese
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_PROBLEMS

_LINES_NAMED = 8
_WARNINGS_LISTED = 100

Finding = tuple[int | None, str | None, str]
"""A line, a field and a message."""


class Problems:
    """What has been found so far in one file.

    Messages are in `language`. Without one they are in English, and in Japanese too once the
    locale or the file is known to be Japanese.

    A workbook's lines are numbered on from sheet to sheet. `place` gives the sheet and its row.
    """

    def __init__(self, file: str, language: Language | None = None) -> None:
        self.file, self.language = file, language
        self.japanese_too = locale_is_japanese()
        self.faults: list[Finding] = []
        self.warnings: list[Finding] = []
        self.sheet_after: dict[int, str] = {}

    def add(self, line: int | None, field: str | None, message: str) -> None:
        self.faults.append((line, field, message))
        if len(self.faults) >= MAX_PROBLEMS:
            en = f"stopped reading after {MAX_PROBLEMS:,} faults"
            ja = f"誤りが {MAX_PROBLEMS:,} 件に達したため、読み込みを止めました"
            raise self.fatal(None, None, Phrase(en, ja))

    def warn(self, line: int | None, field: str | None, message: str) -> None:
        self.warnings.append((line, field, message))

    def fatal(self, line: int | None, field: str | None, message: str) -> InputError:
        """The error to raise, with all faults so far, when the rest cannot be read."""
        return InputError(*self._in_order(), self.problem(line, field, message))

    @contextmanager
    def on_line(self, line: int, field: str | None = None) -> Iterator[None]:
        """Collect an InputError that the block raises as a fault on this line, and carry on."""
        try:
            yield
        except InputError as error:
            if any(problem.file for problem in error.problems):
                raise
            for problem in error.problems:
                self.add(line, problem.field or field, problem.message)

    def __len__(self) -> int:
        return len(self.faults)

    def raise_any(self) -> None:
        if self.faults:
            raise InputError(*self._in_order())

    def worded(self, message: str) -> str:
        en, ja = str(message), in_japanese(message)
        if self.language:
            return ja if self.language == "ja" else en
        return f"{en} / {ja}" if self.japanese_too and ja != en else en

    def place(self, line: int) -> tuple[str | None, int]:
        """The sheet that the line is on, if the file has several, and its row there."""
        before = max((start for start in self.sheet_after if start < line), default=0)
        return self.sheet_after.get(before), line - before

    def lines_named(self, lines: Sequence[int]) -> Phrase:
        """Such as "lines 2, 5 and 3 more"."""
        places = map(self.place, lines[:_LINES_NAMED])
        rows = ", ".join(f"{row} [{sheet}]" if sheet else str(row) for sheet, row in places)
        named = Phrase(f"line{'s' * (len(lines) > 1)} {rows}", f"{rows} 行目")
        more = len(lines) - _LINES_NAMED
        return named + Phrase(f" and {more:,} more", f"ほか {more:,} 行") if more > 0 else named

    def repeated(self, value: str, first: int) -> Phrase:
        where = self.lines_named([first])
        return Phrase(f"{value!r} is repeated from {where}", f"{value!r} は {where.ja}にもあります")

    def problem(self, line: int | None, field: str | None, message: str) -> Problem:
        sheet, row = self.place(line) if line else (None, None)
        file = f"{self.file} [{sheet}]" if sheet else self.file
        return Problem(self.worded(message), field, file, row)

    def warning_texts(self) -> list[str]:
        """A warning that holds for many lines is given once."""
        lines_of: dict[tuple[str | None, str], list[int]] = defaultdict(list)
        for line, field, message in sorted(self.warnings, key=lambda found: found[0] or 0):
            lines_of[field, message] += [line] if line else []
        texts = []
        for (field, message), lines in lines_of.items():
            where = self.lines_named(lines) if lines else None
            texts.append(": ".join(filter(None, (self.file, where, field, self.worded(message)))))
        if (more := len(texts) - _WARNINGS_LISTED) > 0:
            rest = Phrase(f"and {more:,} more warnings", f"ほかに警告が {more:,} 件あります")
            texts[_WARNINGS_LISTED:] = [f"{self.file}: {self.worded(rest)}"]
        return texts

    def _in_order(self) -> list[Problem]:
        return [self.problem(*found) for found in sorted(self.faults, key=lambda f: f[0] or 0)]
