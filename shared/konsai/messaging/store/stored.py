"""Values in the store that more than one service reads."""

import datetime as dt
from collections.abc import Iterable

from pydantic import BaseModel

from konsai.fares.tariff import merged_fares
from konsai.messaging.events import Amounts, VehicleFare
from konsai.model.tariff import Tariff


class RequestEntry(BaseModel):
    """Where a request lives, whose it is, and a digest that tells a repeat from a clash."""

    date: dt.date
    owner: str | None = None
    digest: str

    def is_repeated_by(self, owner: str | None, digest: str) -> bool:
        """The office, which has no owner, may repeat anyone's request."""
        return digest == self.digest and owner in (None, self.owner)


class FareSheet(BaseModel):
    """One vehicle's fares. `left` keeps the last amounts of requests that have left it."""

    revision: int
    coalition_version: int
    fares: list[VehicleFare]
    quotes: dict[str, int]
    left: dict[str, Amounts] = {}


def fares_by_request(tariff: Tariff, sheets: Iterable[FareSheet]) -> dict[str, VehicleFare]:
    """Each request's fare; one whose legs are split between vehicles gets their sum."""
    in_order = sorted(sheets, key=lambda sheet: sheet.revision)
    parts = [fare for sheet in in_order for fare in sheet.fares]
    quotes = {request: quote for sheet in in_order for request, quote in sheet.quotes.items()}
    newest = {fare.request: fare for fare in parts}
    unsettled = {fare.request for fare in parts if not fare.final}
    return {
        whole.request: newest[whole.request].model_copy(
            update=vars(whole) | {"final": whole.request not in unsettled}
        )
        for whole in merged_fares(tariff, parts, quotes)
    }
