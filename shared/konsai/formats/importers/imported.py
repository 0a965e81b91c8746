"""What an importer makes of its source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from konsai.model.area import Area
from konsai.model.request import Request


@dataclass(frozen=True)
class Imported:
    """It unpacks as `area, requests, warnings`."""

    area: Area
    requests: list[Request]
    warnings: list[str]
    """What was estimated, assumed or left out."""
    read: Sequence[str] = ()
    """What was read, and how each column was taken, in lines for the user."""

    def __iter__(self) -> Iterator[Any]:
        return iter((self.area, self.requests, self.warnings))
