"""Issuing and revoking keys."""

from fastapi import APIRouter, Request, Response

from konsai_services.request_ingest.access import ByAnyone, ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.keys import Grant, IssuedKey, Key, KeyList
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError

router = APIRouter(prefix="/v1", tags=["Keys"])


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
