"""The road network that an area keeps, and the roads that are closed for some dates."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from konsai.model.base import Id, Input, fault
from konsai.model.times import Date
from konsai.model.travel import Stop, Travel

MAX_CLOSURES = 200
MAX_CLOSED_PLACES = 50
MAX_CREDIT = 500

OSM_CREDIT = "© OpenStreetMap contributors, under the Open Database License (ODbL)"


class RoadMap(Input):
    """Roads from `openstreetmap` can be routed on. A bus feed's `shapes` are only drawn.

    `packed` is written by `RoadLines`. An area's outline leaves it out.
    """

    format: Literal[1] = 1
    source: Literal["openstreetmap", "shapes"]
    credit: str = Field(max_length=MAX_CREDIT)
    packed: str | None = Field(None, repr=False)

    @field_validator("packed")
    @classmethod
    def _unpacks(cls, packed: str | None) -> str | None:
        if packed is not None:
            # Here, so that an area without roads does not wait for numpy.
            from konsai.model.road_lines import RoadLines

            RoadLines.unpacked(packed)
        return packed

    @property
    def routable(self) -> bool:
        return self.source == "openstreetmap"

    def outline(self) -> Self:
        return self.model_copy(update={"packed": None})


class Blockade(Input):
    """A point on a road that cannot be passed, either way."""

    lat: float = Field(strict=True, ge=-90, le=90)
    lon: float = Field(strict=True, ge=-180, le=180)


class ClosedLink(Input):
    """One of the area's `links`, closed either way."""

    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.origin, self.destination))


class RoadClosure(Input):
    """Holds on the service dates `from` to `to`, both included. Without `to`, until reopened."""

    id: Id
    name: Annotated[str, Field(max_length=200)] | None = None
    first: Date = Field(alias="from")
    last: Date | None = Field(None, alias="to")
    at: list[Blockade] = Field([], max_length=MAX_CLOSED_PLACES)
    links: list[ClosedLink] = Field([], max_length=MAX_CLOSED_PLACES)

    @model_validator(mode="after")
    def _closes_something(self) -> Self:
        if self.last is not None and self.last < self.first:
            raise fault("is before the first date", "to")
        if not (self.at or self.links):
            raise fault("give the points to close in `at`, or the `links`")
        return self

    def holds_on(self, day: date) -> bool:
        return self.first <= day <= (self.last or day)


def check_closures(
    closures: Sequence[RoadClosure], roads: RoadMap | None, stops: Sequence[Stop], travel: Travel
) -> None:
    """A closure that could not take effect is refused, lest a van be sent through it."""
    for message, *field in _closure_faults(closures, roads, stops, travel):
        raise fault(str(message), "road_closures", *field)


def _closure_faults(
    closures: Sequence[RoadClosure], roads: RoadMap | None, stops: Sequence[Stop], travel: Travel
) -> Iterator[tuple[str | int, ...]]:
    if not closures:
        return
    unplaced = [stop.id for stop in stops if stop.lat is None or stop.lon is None]
    links = {frozenset((link.origin, link.destination)) for link in travel.links or ()}
    is_outline = travel.links == []
    for i, closure in enumerate(closures):
        if closure.at and not (roads and roads.routable and (roads.packed or is_outline)):
            yield "needs the road network; import the area with --roads", i, "at"
        if closure.at and unplaced:
            yield f"needs every stop's position, and {unplaced[0]!r} has none", i, "at"
        for j, link in enumerate(closure.links):
            if link.ends not in links and not is_outline:
                yield f"no link joins {link.origin!r} and {link.destination!r}", i, "links", j
