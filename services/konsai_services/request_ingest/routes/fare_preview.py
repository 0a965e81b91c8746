"""What a fare list would charge, before it is saved."""

from fastapi import APIRouter, Request, Response
from pydantic import Field

from konsai.model.base import Id, Input
from konsai.model.errors import InputError, Problem
from konsai.model.result import Output
from konsai.model.tariff import PriceList
from konsai.problem.price_list import discounted, single_fares
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import body_object, read_body
from konsai_services.request_ingest.openapi import taking

router = APIRouter(prefix="/v1/areas/{area}", tags=["Figures"])

_MAX_BYTES = 1 << 20


class Trial(Input):
    list: PriceList
    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")


class Band(Output):
    """The fare when the share is half of the cost alone, and when it is nothing."""

    quote: int
    at_half: int
    least: int


class Preview(Output):
    """For one leg: one person of each category, and one parcel."""

    people: dict[str, Band]
    parcel: Band


@router.post(
    "/fare-preview",
    response_model=Preview,
    openapi_extra=taking({"list": {"ride": 300, "pooling": 0.4}, "from": "clinic", "to": "store"}),
)
async def preview_fare(area: str, request: Request, call: ByOperator) -> Response:
    """Changes nothing."""
    outline = (await call.outline(area)).area
    trial = Trial.parse(body_object(await read_body(request, _MAX_BYTES)))
    named = {"from": trial.origin, "to": trial.destination}
    ends = {field: outline.stop_of_pole.get(stop, stop) for field, stop in named.items()}
    if unknown := [(stop, field) for field, stop in ends.items() if stop not in outline.stop_index]:
        raise InputError(*(Problem(outline.unknown_stop(stop), field) for stop, field in unknown))

    def band(quote: int) -> Band:
        at_half, least = (discounted(trial.list, quote, share=share, alone=2) for share in (1, 0))
        return Band(quote=quote, at_half=at_half, least=least)

    people, parcel = single_fares(outline, trial.list, (ends["from"], ends["to"]))
    return answer(
        Preview(people={c: band(quote) for c, quote in people.items()}, parcel=band(parcel))
    )
