"""Public holidays, for choosing an area's `holidays`."""

import asyncio
import datetime as dt
from typing import Annotated

from fastapi import APIRouter, Query, Response

from konsai.model.errors import InputError, Problem
from konsai.model.public_holidays import holidays_in, known_country
from konsai.model.result import Output
from konsai_services.request_ingest.access import ByAnyone
from konsai_services.request_ingest.answers import answer

router = APIRouter(prefix="/v1/holidays", tags=["Areas"])


class Countries(Output):
    """The codes of each country's regions."""

    countries: dict[str, list[str]]


class Holidays(Output):
    holidays: dict[dt.date, str]


@router.get("", response_model=Countries)
async def list_countries(call: ByAnyone) -> Response:
    return answer(await asyncio.to_thread(_countries))


@router.get("/{code}", response_model=Holidays)
async def list_holidays(
    code: str, year: Annotated[int, Query(ge=1900, le=9000)], call: ByAnyone
) -> Response:
    """The name of each in that year, by its date."""
    try:
        found = await asyncio.to_thread(lambda: holidays_in(known_country(code), year))
    except ValueError as error:
        raise InputError(Problem(str(error), "code")) from None
    return answer(Holidays(holidays=dict(sorted(found.items()))))


def _countries() -> Countries:
    # Slow to load, and most runs never need it.
    from holidays import list_supported_countries

    return Countries(countries=list_supported_countries(include_aliases=False))
