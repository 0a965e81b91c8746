"""What a published fare charges, in exact arithmetic."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Protocol

from konsai.model.area import Area
from konsai.model.request import Kind, Leg, Request
from konsai.model.tariff import ADULT, PriceList, Zone

LegQuotes = tuple[int, ...]
Ends = tuple[str, str]


class Travellers(Protocol):
    """Who and what a request carries."""

    @property
    def kind(self) -> Kind: ...
    @property
    def load(self) -> Mapping[str, int] | None: ...
    @property
    def party(self) -> Mapping[str, int] | None: ...


def party_of(request: Travellers) -> dict[str, int]:
    """The people who travel, by fare category. A passenger is at least one; a parcel is none."""
    if request.kind != "passenger":
        return {}
    if party := {category: count for category, count in (request.party or {}).items() if count}:
        return party
    load = request.load or {}
    return {ADULT: max(1, load.get("seat", 0) + load.get("wheelchair", 0))}


def parcels_of(request: Travellers) -> int:
    """The parcels that are sent. A passenger's own are luggage, and do not count."""
    return max(1, (request.load or {}).get("parcel", 0)) if request.kind == "parcel" else 0


def leg_quotes(area: Area, request: Request) -> LegQuotes | None:
    """Each leg's part of the quote; None if the area has no list."""
    prices = area.tariff.list
    if prices is None:
        return None
    full_fares = parcels_of(request) + sum(
        count * _as_written(prices.categories.get(category, 1))
        for category, count in party_of(request).items()
    )
    amounts = (full_fares * _price(area, prices, request.kind, _ends(leg)) for leg in request.legs)
    # Only the running total is rounded, so that two half units make a whole one.
    totals = map(math.floor, accumulate(amounts, initial=0))
    return tuple(after - before for before, after in pairwise(totals))


def single_fares(area: Area, prices: PriceList, ends: Ends) -> tuple[dict[str, int], int]:
    """The quotes of one leg: for one person of each category, and for one parcel."""
    ride = _price(area, prices, "passenger", ends)
    rates = {ADULT: 1} | prices.categories
    people = {category: math.floor(ride * _as_written(rate)) for category, rate in rates.items()}
    return people, _price(area, prices, "parcel", ends)


def requoted(
    area: Area, request: Request, before: Request, quoted: Sequence[int] | None
) -> LegQuotes | None:
    """The leg quotes of a changed booking. A leg that only moves in time keeps its own."""
    fresh = leg_quotes(area, request)
    same_travellers = all(of(request) == of(before) for of in (party_of, parcels_of))
    if fresh is None or quoted is None or not same_travellers:
        return fresh
    kept = list(zip(map(_ends, before.legs), quoted, strict=True))
    quotes = []
    for leg, quote in zip(request.legs, fresh, strict=True):
        match = next((i for i, (ends, _) in enumerate(kept) if ends == _ends(leg)), None)
        quotes.append(quote if match is None else kept.pop(match)[1])
    return tuple(quotes)


def to_collect(
    area: Area, request: Request, quote: int, quoted: Sequence[int] | None
) -> list[int] | None:
    """What the driver collects at each leg's pickup, given the leg quotes that it was booked at.

    A booking from before the area had a list has none. It pays the list, up to its quote.
    """
    if quoted is not None:
        return list(quoted)
    if (listed := leg_quotes(area, request)) is None:
        return None
    totals = (min(total, quote) for total in accumulate(listed, initial=0))
    return [after - before for before, after in pairwise(totals)]


def discounted(prices: PriceList, list_price: int, *, share: int, alone: int) -> int:
    """The list price less the pooling discount, which grows as the share falls below `alone`."""
    saved = min(max(1 - Fraction(share, alone), Fraction(0)), Fraction(1)) if alone > 0 else 0
    fare = list_price * (1 - _as_written(prices.pooling) * saved)
    return fare // prices.round_to * prices.round_to


def _as_written(number: float) -> Fraction:
    """0.7 as seven tenths. The nearest float is less, and would round 210 down to 200."""
    return Fraction(repr(number))


def _ends(leg: Leg) -> Ends:
    return leg.origin, leg.destination


def _price(area: Area, prices: PriceList, kind: Kind, ends: Ends) -> int:
    """For one adult or one parcel. A zone with both ends named goes before one without."""
    is_parcel = kind == "parcel"
    for zone in sorted(prices.zones, key=lambda zone: zone.b is None):
        price = zone.parcel if is_parcel else zone.ride
        if price is not None and _covers(area, zone, ends):
            return price
    return prices.parcel if is_parcel and prices.parcel is not None else prices.ride


def _covers(area: Area, zone: Zone, ends: Ends) -> bool:
    def among(stop: str, named: list[str] | None) -> bool:
        return named is None or any(area.stop_of_pole.get(name, name) == stop for name in named)

    return any(among(one, zone.a) and among(other, zone.b) for one, other in (ends, ends[::-1]))
