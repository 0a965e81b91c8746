"""A published fare, in both of GTFS's ways: planners read one or the other."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from itertools import combinations_with_replacement

from konsai.formats.currencies import Price
from konsai.formats.gtfs_flex.draft import Draft
from konsai.model.area import Area
from konsai.model.request import Request
from konsai.model.tariff import ADULT, PriceList
from konsai.model.travel import Stop
from konsai.problem.price_list import leg_quotes

MOST_FARE_ZONES = 100

_ON_BOARD = _NO_TRANSFERS = 0

Prices = dict[tuple[str | None, str | None], int]
"""An adult's fare from each fare zone to each. With one price everywhere, both are None."""


def add_fares(draft: Draft, area: Area, stops: Sequence[Stop], route: str) -> dict[str, str]:
    """Add the fare, and give each stop's fare zone where the price depends on it."""
    listed, currency = area.tariff.list, area.tariff.currency
    if listed is None or not re.fullmatch("[A-Z]{3}", currency):
        cause = f"{currency!r} is not a currency code" if listed else "the area has no tariff.list"
        draft.warnings.append(f"the feed has no fare, as {cause}")
        return {}
    zones = _fare_zones(area, listed, stops)
    if len(zones) > MOST_FARE_ZONES:
        draft.warnings.append(
            f"the feed has no fare, as it would need over {MOST_FARE_ZONES} zones"
        )
        return {}
    if listed.provisional:
        draft.warnings.append("the fare is still the one that the area started with; check it")
    prices = _prices(area, zones)
    _add_attributes(draft, prices, currency, route)
    _add_products(draft, prices, currency, listed)
    if (None, None) in prices:
        return {}
    for zone, members in zones.items():
        draft.add("areas", area_id=zone)
        for stop in members:
            draft.add("stop_areas", area_id=zone, stop_id=stop)
    return {stop: zone for zone, members in zones.items() for stop in members}


def _fare_zones(area: Area, listed: PriceList, stops: Sequence[Stop]) -> dict[str, list[str]]:
    """The stops, in sets that the list never tells apart. A zone for houses leaves no trace."""
    public = {stop.id for stop in stops}
    sides = []
    for zone in listed.zones:
        ends = [
            {area.stop_of_pole.get(name, name) for name in side or public} & public
            for side in (zone.a, zone.b)
        ]
        sides += ends if zone.ride is not None and all(ends) else []
    alike: dict[tuple[bool, ...], list[str]] = {}
    for stop in stops:
        alike.setdefault(tuple(stop.id in side for side in sides), []).append(stop.id)
    return {f"zone-{number}": members for number, members in enumerate(alike.values(), 1)}


def _prices(area: Area, zones: dict[str, list[str]]) -> Prices:
    prices: Prices = {}
    for a, b in combinations_with_replacement(zones, 2):
        origin, destination = zones[a][0], zones[b][-1]
        if origin != destination:
            leg = {"from": origin, "to": destination, "pickup": {"earliest": datetime(2030, 4, 1)}}
            ride = Request.parse({"id": "ride", "kind": "passenger", "legs": [leg]})
            prices[a, b] = prices[b, a] = sum(leg_quotes(area, ride) or ())
    return prices if len(set(prices.values())) > 1 else {(None, None): min(prices.values())}


def _add_attributes(draft: Draft, prices: Prices, currency: str, route: str) -> None:
    for minor in sorted(set(prices.values())):
        draft.add(
            "fare_attributes",
            fare_id=f"ride-{minor}",
            price=Price(currency, minor).amount,
            currency_type=currency,
            payment_method=_ON_BOARD,
            transfers=_NO_TRANSFERS,
            agency_id=route,
        )
    for (a, b), minor in prices.items():
        draft.add(
            "fare_rules", fare_id=f"ride-{minor}", route_id=route, origin_id=a, destination_id=b
        )


def _add_products(draft: Draft, prices: Prices, currency: str, listed: PriceList) -> None:
    categories = {ADULT: 1.0} | listed.categories
    for name in categories:
        draft.add(
            "rider_categories",
            rider_category_id=name,
            rider_category_name=name.capitalize(),
            is_default_fare_category=int(name == ADULT),
        )
    for minor in sorted(set(prices.values())):
        for name, part in categories.items():
            draft.add(
                "fare_products",
                fare_product_id=f"ride-{minor}",
                rider_category_id=name,
                amount=Price(currency, math.floor(minor * Fraction(repr(part)))).amount,
                currency=currency,
            )
    for (a, b), minor in prices.items():
        draft.add("fare_leg_rules", from_area_id=a, to_area_id=b, fare_product_id=f"ride-{minor}")
