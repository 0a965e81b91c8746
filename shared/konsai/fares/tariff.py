"""From shares to fares: whole parts of an amount, and the sum of a split request."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from konsai.model.result import Fare
from konsai.model.tariff import Tariff
from konsai.problem.money import price_of
from konsai.problem.price_list import discounted


def apportion(amount: int, weights: Sequence[float]) -> list[int]:
    """Whole parts in proportion to the weights, or equal ones if those sum to nothing.

    The parts sum to the amount. Each is rounded down, and the units left over go to the largest
    remainders, the earlier first.
    """
    exact = [Fraction(weight) for weight in weights]
    if sum(exact) <= 0:
        exact = [Fraction(1)] * len(weights)
    total = sum(exact)
    divided = [divmod(amount * weight, total) for weight in exact]
    parts = [whole for whole, _ in divided]
    for i in sorted(range(len(parts)), key=lambda i: -divided[i][1])[: amount - sum(parts)]:
        parts[i] += 1
    return parts


def fare_of(tariff: Tariff, *, share: int, alone: int, quote: int, list_price: int | None) -> int:
    """What a request pays for its share. It is never more than it was told."""
    most = quote if list_price is None else min(quote, list_price)
    if tariff.list is None:
        return min(most, price_of(tariff, share))
    return discounted(tariff.list, most, share=share, alone=alone)


def merged_fares(tariff: Tariff, fares: Iterable[Fare], quotes: Mapping[str, int]) -> list[Fare]:
    """One fare for each request, though its legs may have been split between vehicles."""
    merged: dict[str, Fare] = {}
    for fare in fares:
        if other := merged.get(fare.request):
            fare = _added(tariff, other, fare, quotes[fare.request])
        merged[fare.request] = fare
    return list(merged.values())


def _added(tariff: Tariff, first: Fare, second: Fare, quote: int) -> Fare:
    share = first.share + second.share
    prices = [fare.list_price for fare in (first, second) if fare.list_price is not None]
    list_price = sum(prices) if prices else None
    return Fare(
        request=first.request,
        share=share,
        alone=first.alone,
        fare=fare_of(tariff, share=share, alone=first.alone, quote=quote, list_price=list_price),
        signal=first.signal + second.signal,
        method="exact" if first.method == second.method == "exact" else "sampled",
        error=first.error + second.error,
        list_price=list_price,
    )
