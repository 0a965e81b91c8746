"""Prices as files write them (2.50) and as Konsai keeps them (250 minor units)."""

from decimal import Decimal
from typing import NamedTuple, Self

from konsai.model.limits import MAX_MONEY

# By ISO 4217. Every other currency has two decimals.
_NO_DECIMALS = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF"
_THREE_DECIMALS = "BHD IQD JOD KWD LYD OMR TND"
_DECIMALS = dict.fromkeys(_NO_DECIMALS.split(), 0) | dict.fromkeys(_THREE_DECIMALS.split(), 3)


def decimals_of(currency: str) -> int:
    return _DECIMALS.get(currency, 2)


class Price(NamedTuple):
    currency: str
    minor: int

    @classmethod
    def read(cls, currency: str, amount: str) -> Self:
        """ValueError or ArithmeticError unless it is a whole number of minor units."""
        minor = Decimal(amount).scaleb(decimals_of(currency))
        if not 0 <= minor <= MAX_MONEY or minor != int(minor):
            raise ValueError(amount)
        return cls(currency, int(minor))

    @property
    def amount(self) -> str:
        return f"{Decimal(self.minor).scaleb(-decimals_of(self.currency)):f}"

    def __str__(self) -> str:
        return f"{self.amount} {self.currency}"
