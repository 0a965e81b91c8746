"""Dividing an amount into whole parts, and adding up the fares of a split request."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from konsai.model.area import Tariff
from konsai.model.result import Fare
from konsai.problem.money import price_of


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
    return Fare(
        request=first.request,
        share=share,
        alone=first.alone,
        fare=min(quote, price_of(tariff, share)),
        signal=first.signal + second.signal,
        method="exact" if first.method == second.method == "exact" else "sampled",
        error=first.error + second.error,
    )
