"""Finding requests across dates."""

from typing import Annotated, Self

from fastapi import APIRouter, Query, Response
from pydantic import Field, model_validator

from konsai.model.base import Input, fault
from konsai.model.result import Output
from konsai.model.times import Date
from konsai_services.request_ingest.access import ByBooker
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.finding.found import FoundRequest, read_found
from konsai_services.request_ingest.finding.rides import kept_dates
from konsai_services.request_ingest.finding.search import Search

router = APIRouter(prefix="/v1/areas/{area}", tags=["Requests"])
_Q = Query(max_length=200, description="Part of a name, number or note, or the start of an id")
# A text search costs more, so its page is smaller. It still holds a year of daily rides.
_PAGE, _PAGE_OF_TEXT_SEARCH = 1000, 400


class _Span(Input):
    first: Date | None = Field(alias="from")
    last: Date | None = Field(alias="to")

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.first and self.last and self.last < self.first:
            raise fault("is before from", "to")
        return self


class FoundRequests(Output):
    """`next_offset` is there if more follow. Dates are kept for `kept_days`."""

    requests: list[FoundRequest]
    next_offset: int | None = None
    kept_days: int


@router.get("/requests", response_model=FoundRequests)
async def find_requests(
    *,
    area: str,
    call: ByBooker,
    rider: Annotated[str, Query(max_length=200)] = "",
    q: Annotated[str, _Q] = "",
    first: Annotated[str, Query(alias="from", description="A service date")] = "",
    last: Annotated[str, Query(alias="to", description="A service date")] = "",
    newest_first: bool = False,
    limit: Annotated[int | None, Query(ge=1, le=5000)] = None,
    offset: Annotated[int, Query(ge=0)] = 0,
) -> Response:
    """Those that meet every condition given, in order of time. An app finds only its own."""
    await call.outline(area)
    store, span = call.backend.store, _Span.parse({"from": first or None, "to": last or None})
    dates = [d for d in await kept_dates(store, area) if (span.first or d) <= d <= (span.last or d)]
    limit = limit or (_PAGE_OF_TEXT_SEARCH if q.strip() else _PAGE)
    order = -1 if newest_first else 1
    places = await Search(store, area, call.key, rider, q).places(dates[::order], offset + limit)
    found = await read_found(store, area, call.key.role, places[offset : offset + limit])
    requests = [each for each in found[::order] if rider in ("", each["asked"].get("rider"))]
    more = {"next_offset": offset + limit} if offset + limit < len(places) else {}
    return answer({"requests": requests, **more, "kept_days": call.backend.settings.keep_days})
