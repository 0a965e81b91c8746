"""A feed's typical fare, as a starting point for the van's."""

from collections import Counter
from functools import partial
from statistics import median_low

from konsai.formats.currencies import Price
from konsai.formats.importers.gtfs_feed.feed import Feed, cell

_AMOUNT = "the starting fare"
_WEIGHT = "how many journeys have each fare"


def read_fares(feed: Feed) -> list[Price]:
    """A price for each journey or line that the feed prices, by the older tables or the newer."""
    with feed.or_else("the feed's fares are left out"):
        older = ("fare_attributes.txt", "fare_rules.txt", "fare_id", "price", "currency_type")
        newer = ("fare_products.txt", "fare_leg_rules.txt", "fare_product_id", "amount", "currency")
        return _prices(feed, *older) or _prices(feed, *newer)
    return []


def typical_fare(prices: list[Price]) -> Price | None:
    """The median, in the currency that most of them have."""
    if not prices:
        return None
    [(currency, _)] = Counter(price.currency for price in prices).most_common(1)
    return median_low(price for price in prices if price.currency == currency)


def _prices(feed: Feed, table: str, rules: str, key: str, amount: str, code: str) -> list[Price]:
    uses = {key: "id", amount: _AMOUNT, code: _AMOUNT}
    prices: dict[str, Price] = {}
    problems = feed.problems_in(table)
    for row in feed.rows(table, uses, list(uses), problems):
        with problems.on_line(row.line):
            currency = cell(row, code, _currency, "a currency code such as JPY")
            price = cell(row, amount, partial(Price.read, currency), "a price such as 200 or 2.50")
            # A product has a row for each kind of rider, and the adult's is the dearest.
            prices[row.cells[key]] = max(price, prices.get(row.cells[key], price))
    problems.raise_any()
    if not prices:
        return []
    named = (row.cells.get(key, "") for row in feed.rows(rules, {key: _WEIGHT}))
    return [prices[name] for name in named if name in prices] or list(prices.values())


def _currency(text: str) -> str:
    if not (len(text) == 3 and text.isascii() and text.isalpha()):
        raise ValueError(text)
    return text.upper()
