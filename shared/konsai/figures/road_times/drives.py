"""A drive that reports have timed, and a date's drives as they are stored."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from pydantic import BaseModel

QUICKEST = 0.3
"""Two reports were tapped together if less than this part of the stated time lies between them."""
_MOST_A_DATE = 500


class TimedDrive(NamedTuple):
    """It has no rider, vehicle or time of day. A stop that has been forgotten is None."""

    origin: str | None
    destination: str | None
    stated_s: int
    """By the area's `travel` alone, so that what is learned does not build on itself."""
    door_s: int
    """The stated time of any boarding or alighting that lies between the two reports."""
    taken_s: int
    left_late: bool = False
    """Its `departed` came late. The van may have left late, or the driver tapped late."""


class DayDrives(BaseModel):
    drives: list[TimedDrive] = []

    @classmethod
    def of(cls, drives: Sequence[TimedDrive]) -> "DayDrives":
        """An even sample, if there are more than is worth keeping."""
        kept = min(len(drives), _MOST_A_DATE)
        return cls(drives=[drives[i * len(drives) // kept] for i in range(kept)])

    @classmethod
    def decode(cls, *parts: bytes | None) -> "DayDrives":
        """A date that is booked after its erasure is stored again, and so has two parts."""
        return cls.of([d for part in parts if part for d in cls.model_validate_json(part).drives])

    def encode(self) -> bytes:
        return self.model_dump_json().encode()

    def naming_only(self, stops: Container[str]) -> "DayDrives":
        def known(stop: str | None) -> str | None:
            return stop if stop is not None and stop in stops else None

        return DayDrives(
            drives=[
                drive._replace(origin=known(drive.origin), destination=known(drive.destination))
                for drive in self.drives
            ]
        )
