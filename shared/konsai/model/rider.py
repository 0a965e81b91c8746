"""Someone who rides often, and what their record adds to a request."""

import secrets
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from konsai.model.area import Area
from konsai.model.base import Amounts, Id, Input
from konsai.model.request import Request, Seconds


def _fits_an_address(text: str) -> str:
    if "/" in text or text in (".", ".."):
        raise ValueError("may not hold a slash or be only dots, as it is part of addresses")
    return text


def _trimmed(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text.strip()


PathId = Annotated[Id, AfterValidator(_fits_an_address)]
_Line = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")]


class Needs(Input):
    """The part of a rider's record that planning and fares use. It names nobody."""

    category: Id | None = None
    load: Amounts | None = None
    board_s: Seconds | None = None
    alight_s: Seconds | None = None

    def fill(self, request: Request, area: Area) -> Request:
        """The request, with these where it says nothing. A rider's parcel has none of them.

        A category that the area's price list no longer has pays in full.
        """
        if request.kind != "passenger":
            return request
        times = self.model_dump(include={"board_s", "alight_s"}, exclude_none=True)
        legs = [
            leg.model_copy(update={n: s for n, s in times.items() if n not in leg.model_fields_set})
            for leg in request.legs
        ]
        load = request.load or self.load
        filled = request.model_copy(update={"legs": legs} | ({"load": load} if load else {}))
        people = sum(filled.amounts.get(place, 0) for place in ("seat", "wheelchair"))
        if self.category is None or request.party is not None or not people:
            return filled
        if area.tariff.list and not area.tariff.list.has_category(self.category):
            return filled
        return filled.model_copy(update={"party": {self.category: people}})


class Rider(Needs):
    """`kana` is how the name is read, and `home` is a stop."""

    id: PathId = Field(default_factory=lambda: f"p-{secrets.token_hex(6)}")
    name: Annotated[_Line, AfterValidator(_trimmed)]
    kana: _Line | None = None
    phone: _Line | None = None
    home: Id | None = None
    note: str | None = Field(None, max_length=4000)

    @property
    def needs(self) -> Needs:
        return Needs.model_construct(**{name: getattr(self, name) for name in Needs.model_fields})

    @property
    def contact(self) -> str:
        return contact_of(vars(self))


def contact_of(rider: Mapping[str, Any]) -> str:
    """The name and the telephone number, from a rider's fields."""
    return f"{rider['name']} {rider.get('phone') or ''}".strip()
