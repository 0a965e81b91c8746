"""Collecting a file's faults, so that they are all reported at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_PROBLEMS


class Problems:
    """The faults found so far in one file."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._found: list[Problem] = []

    def add(self, line: int | None, field: str | None, message: str) -> None:
        self._found.append(Problem(message, field, self.file, line))
        if len(self._found) >= MAX_PROBLEMS:
            message = f"stopped reading after {MAX_PROBLEMS:,} faults"
            raise InputError(*self._in_order(), Problem(message, file=self.file))

    def fatal(self, line: int | None, field: str | None, message: str) -> InputError:
        """The error to raise, with all faults so far, when the rest cannot be read."""
        return InputError(*self._in_order(), Problem(message, field, self.file, line))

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
        return len(self._found)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._in_order())

    def _in_order(self) -> list[Problem]:
        return sorted(self._found, key=lambda problem: problem.line or 0)
