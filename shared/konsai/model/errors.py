"""Errors that name what is wrong and where."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Problem:
    """One fault in the input."""

    message: str
    field: str | None = None
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = [self.file, None if self.line is None else f"line {self.line}", self.field]
        return ": ".join([*filter(None, place), self.message])


class InputError(ValueError):
    """The input cannot be used; `problems` says why."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def at(self, file: str, line: int | None = None) -> "InputError":
        """The same problems, placed in a file."""
        return InputError(*(replace(p, file=file, line=p.line or line) for p in self.problems))


class UnknownRequestError(LookupError):
    """No request has this id."""


class NothingToCancelError(Exception):
    """The request was rejected, or every leg is already picked up or cancelled."""


class OutdatedChangeError(Exception):
    """The booking has been changed or cancelled since its `edition` was read."""


class BrokenBookingsError(Exception):
    """An area change would break the accepted requests in `requests`."""

    def __init__(self, requests: list[str]) -> None:
        super().__init__(requests)
        self.requests = requests

    def __str__(self) -> str:
        return f"the change would break accepted requests: {', '.join(self.requests)}"
