"""The newest dead letters, for those who cannot read their topic."""

from fastapi import APIRouter, Response

from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import DeadLetterList, answer

router = APIRouter(prefix="/v1", tags=["Dead letters"])


@router.get("/dead-letters", response_model=DeadLetterList)
async def list_dead_letters(call: ByOperator) -> Response:
    """Messages that could not be used, newest first."""
    letters = await call.backend.store.dead_letters()
    return answer(DeadLetterList(dead_letters=[d for d in letters if call.key.covers(d.area)]))
