"""What is failing in this process right now, so that the log and the probes can say why."""

import logging
import math
import time
from typing import Self

from pydantic import ValidationError

log = logging.getLogger(__name__)

_LOG_EVERY_S = 10
_LONGEST_TEXT = 1000
_open: set["Trouble"] = set()


class Trouble:
    """One activity that is being retried. Its failure is on record until `over`."""

    def __init__(self, activity: str) -> None:
        self.activity = activity
        self.cause = ""
        self.needs_restart = False
        self.expires_at = 0.0
        self._logged_at, self._level = -math.inf, logging.NOTSET

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        _open.discard(self)

    def __str__(self) -> str:
        return f"{self.activity} failed: {self.cause}"

    def failed(
        self, error: BaseException, *, for_s: float = math.inf, needs_restart: bool = False
    ) -> None:
        """Keeps it on record for `for_s`; with 0 it is only a warning in the log.

        A long outage is logged when it begins, when its cause changes, and now and then.
        """
        cause, now = describe(error), time.monotonic()
        level = logging.ERROR if for_s else logging.WARNING
        if (cause, level) != (self.cause, self._level) or now - self._logged_at >= _LOG_EVERY_S:
            log.log(level, "%s failed; retrying", self.activity, extra={"error": error})
            self._logged_at, self._level = now, level
        self.cause, self.needs_restart, self.expires_at = cause, needs_restart, now + for_s
        _open.add(self)

    def over(self) -> None:
        if self.cause:
            log.info("%s works again", self.activity)
            self.cause = ""
            _open.discard(self)


def current_troubles() -> list[Trouble]:
    now = time.monotonic()
    return sorted((trouble for trouble in _open if trouble.expires_at > now), key=str)


def describe(error: BaseException) -> str:
    """An error's kind, text and causes. `repr` would not do: redis-py's leaves the text out."""
    if isinstance(error, BaseExceptionGroup):
        return "; ".join(map(describe, error.exceptions))[:_LONGEST_TEXT]
    kind, text = type(error).__name__, str(error)
    if isinstance(error, ValidationError):
        # Pydantic's own text quotes the input, which may hold a contact.
        text = "; ".join(f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
    described = text if kind in text else f"{kind}: {text}".removesuffix(": ")
    if error.__cause__ and str(error.__cause__) not in text:
        described += f" (from {describe(error.__cause__)})"
    return described[:_LONGEST_TEXT]
