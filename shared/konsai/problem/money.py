"""From metres to money, in whole minor units."""

import math

from konsai.model.tariff import Tariff


def cost_of(tariff: Tariff, metres: int) -> int:
    """What driving this far costs the operator."""
    return _rounded(tariff.cost_per_km * metres / 1000)


def price_of(tariff: Tariff, cost: int) -> int:
    """What a rider is charged for a cost: the share recovered, within the bounds."""
    price = max(tariff.minimum, _rounded(tariff.recovery * cost))
    return price if tariff.maximum is None else min(price, tariff.maximum)


def _rounded(amount: float) -> int:
    return math.floor(amount + 0.5)
