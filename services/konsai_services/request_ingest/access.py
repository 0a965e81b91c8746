"""Who is calling, and whether they may."""

import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from konsai.messaging.store import keys, reads
from konsai.model.area import Area
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.keys import Key, Role, holder_of, id_of
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime.house_names import with_names
from konsai_services.runtime.outlines import Head, Outline

_BEARER = HTTPBearer(auto_error=False)


@dataclass(frozen=True)
class Call:
    """`head` and the count of `undecided` bookings are those of the area in the path.

    They are read in the same trip as the key.
    """

    key: Key
    backend: Backend
    head: Head
    undecided: int

    async def outline(self, area: str) -> Outline:
        """The area as it was when the call came."""
        return await self.backend.outline(area, self.head)

    async def named_area(self, area: str) -> Area:
        """The outline's area. Its houses have their names, unless the caller is an app."""
        labelled = (await self.outline(area)).area
        return (
            labelled if self.key.role == "app" else await with_names(self.backend.store, labelled)
        )


async def authorize(request: Request, *roles: Role) -> Call:
    """Raises the problem to answer with, unless the key has one of the roles in this area."""
    backend: Backend = request.app.state.backend
    bearer = await _BEARER(request)
    if bearer is None:
        raise _unknown("send a key, as Authorization: Bearer KEY")
    if not backend.open.is_set():
        await backend.wait_for(backend.open)
    secret, area = bearer.credentials.encode("latin-1"), request.path_params.get("area")
    held, head, undecided = await backend.reading.ask(
        (
            reads.field(keys.API_KEYS.key, id_of(secret)),
            backend.outlines.read_head(area or ""),
            reads.count(keys.CLAIMS.of(area or "")),
        )
    )
    key = holder_of(secret, held)
    if key is None:
        await backend.context.require_whole_store()
        raise _unknown("the key is unknown or revoked")
    request.state.key = key.id
    if wait_s := backend.rate_limit.wait_s(key.id):
        detail = f"a key may make {backend.rate_limit.per_second:g} calls a second"
        raise ProblemError(429, detail, {"Retry-After": str(math.ceil(wait_s))})
    if key.role not in roles:
        raise ProblemError(403, f"this needs the role {' or '.join(roles)}, not {key.role}")
    if not key.covers(area or key.area):
        raise ProblemError(403, f"the key is for the area {key.area!r}")
    return Call(key, backend, head, undecided)


def _allowing(*roles: Role) -> Callable[..., Awaitable[Call]]:
    # The unused argument is what tells OpenAPI that the route needs a key.
    async def authorized(request: Request, _: Annotated[object, Depends(_BEARER)]) -> Call:
        return await authorize(request, *roles)

    return authorized


def _unknown(detail: str) -> ProblemError:
    return ProblemError(401, detail, {"WWW-Authenticate": "Bearer"})


ByOperator = Annotated[Call, Depends(_allowing("operator"))]
ByBooker = Annotated[Call, Depends(_allowing("operator", "app"))]
ByDriver = Annotated[Call, Depends(_allowing("operator", "driver"))]
ByAnyone = Annotated[Call, Depends(_allowing("operator", "app", "driver"))]
