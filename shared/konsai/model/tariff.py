"""What an area charges."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from konsai.model.base import Id, Input, fault, nearest
from konsai.model.limits import MAX_MONEY, MAX_RATE, MAX_STOPS

ADULT = "adult"
MAX_CATEGORIES = 50
MAX_ZONES = 500
MAX_POOLING = 0.5

Money = Annotated[int, Field(strict=True, ge=0, le=MAX_MONEY)]
Stops = Annotated[list[Id], Field(min_length=1, max_length=MAX_STOPS)]


class Zone(Input):
    """The prices of legs between a stop of `a` and one of `b`, either way. No `b` is anywhere."""

    a: Stops
    b: Stops | None = None
    ride: Money | None = None
    parcel: Money | None = None

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if self.ride is None and self.parcel is None:
            raise fault("a zone needs a price: ride, parcel or both", "ride")
        return self


class PriceList(Input):
    """A published fare."""

    ride: Money
    parcel: Money | None = None
    """Without one, a parcel costs the same as `ride`."""
    categories: dict[Id, Annotated[float, Field(strict=True, ge=0, le=100)]] = Field(
        {}, max_length=MAX_CATEGORIES
    )
    zones: list[Zone] = Field([], max_length=MAX_ZONES)
    pooling: float = Field(0, strict=True, ge=0)
    round_to: int = Field(1, strict=True, ge=1, le=MAX_MONEY)
    provisional: bool = Field(False, strict=True)
    """Nobody has chosen these prices yet, so the console asks the office to."""

    @model_validator(mode="after")
    def _within_the_rules(self) -> Self:
        if self.pooling > MAX_POOLING:
            raise fault(f"must be at most {MAX_POOLING}", "pooling")
        if self.categories.get(ADULT, 1) != 1:
            raise fault("an adult pays in full; change ride instead", "categories", ADULT)
        return self

    def has_category(self, name: str) -> bool:
        return name == ADULT or name in self.categories

    def unknown_category(self, name: str) -> str:
        """The message for a category that the list lacks."""
        known = list({ADULT: 1} | self.categories)
        hint = nearest(name, known) or f"; the fare list has {', '.join(known)}"
        return f"unknown fare category {name!r}{hint}"

    def zone_stops(self) -> Iterator[tuple[str, tuple[str | int, ...]]]:
        """Each stop that a zone names, with its place in the list."""
        for i, zone in enumerate(self.zones):
            for side, stops in (("a", zone.a), ("b", zone.b or [])):
                yield from ((stop, ("zones", i, side, j)) for j, stop in enumerate(stops))


STARTING_LIST = PriceList(
    ride=300,
    parcel=200,
    categories={"child": 0.5, "disabled": 0.5},
    round_to=10,
    provisional=True,
)
"""What a new area charges until its office sets a fare."""


class Tariff(Input):
    """With a `list`, `recovery`, `minimum` and `maximum` do not apply."""

    currency: str = Field("JPY", min_length=1, max_length=16)
    cost_per_km: float = Field(100, strict=True, ge=0, le=MAX_RATE)
    recovery: float = Field(1, strict=True, ge=0, le=1000)
    minimum: Money = 0
    maximum: Money | None = None
    list: PriceList | None = None

    @model_validator(mode="after")
    def _bounds_in_order(self) -> Self:
        if self.maximum is not None and self.maximum < self.minimum:
            raise fault("is below the minimum", "maximum")
        return self
