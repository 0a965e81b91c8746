"""Issuing and revoking keys, and the links that sign in with them."""

from urllib.parse import quote

import segno
from fastapi import APIRouter, Request, Response
from pydantic import Field

from konsai.model.base import Id, Input
from konsai.model.result import Output
from konsai_services.request_ingest.access import ByAnyone, ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.keys import Grant, IssuedKey, Key, KeyList
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.public_address import Source, public_address

router = APIRouter(prefix="/v1", tags=["Keys"])


class LinkWanted(Input):
    """`page` is the address at which the caller has the console open."""

    key: str = Field(pattern=r"^[ -~]+$", max_length=200)
    page: Id | None = None


class SignInLink(Output):
    """`qr` is the link's QR code: a row of 0s and 1s for each row of its squares."""

    link: str
    source: Source
    qr: list[str]


@router.get("/me", response_model=Key)
async def get_own_key(call: ByAnyone) -> Response:
    return answer(call.key)


@router.get("/keys", response_model=KeyList)
async def list_keys(call: ByOperator) -> Response:
    return answer(
        KeyList(keys=[k for k in await call.backend.keys.all() if call.key.covers(k.area)])
    )


@router.post("/keys", status_code=201, response_model=IssuedKey, openapi_extra=taking(Grant))
async def issue_key(request: Request, call: ByOperator) -> Response:
    """The answer's `key` is shown this once."""
    grant = Grant.parse(await read_object(request))
    if not call.key.covers(grant.area):
        raise ProblemError(403, f"the key may issue keys only for the area {call.key.area!r}")
    return answer(await call.backend.keys.issue(grant), 201)


@router.post("/sign-in-links", response_model=SignInLink, openapi_extra=taking({"key": "konsai_…"}))
async def make_sign_in_link(request: Request, call: ByOperator) -> Response:
    """A link that opens the console with that key on another device; 409 if none can reach it."""
    wanted, settings = LinkWanted.parse(await read_object(request)), call.backend.settings
    _, port = request.scope["server"]
    address = public_address(settings, port, wanted.page)
    if address is None:
        detail = (
            "no other device can reach this service; set KONSAI_PUBLIC_URL to the address of its "
            "proxy, or KONSAI_HOST=0.0.0.0 to listen on this machine's network"
        )
        raise ProblemError(409, detail)
    link = f"{address.url}#key={quote(wanted.key, safe='')}"
    rows = ["".join(map(str, row)) for row in segno.make_qr(link, error="m").matrix]
    return answer(SignInLink(link=link, source=address.source, qr=rows))


@router.delete("/keys/{id}", status_code=204)
async def revoke_key(id: str, call: ByOperator) -> Response:
    keys = call.backend.keys
    key = await keys.find(id)
    if key is None or not call.key.covers(key.area):
        raise ProblemError(404, f"there is no key {id!r}")
    if key.runs_everything and sum(other.runs_everything for other in await keys.all()) == 1:
        raise ProblemError(409, "this is the last operator key; issue another first")
    await keys.revoke(id)
    return Response(status_code=204)
