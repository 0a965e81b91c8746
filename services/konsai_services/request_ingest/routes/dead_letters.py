"""The newest dead letters, for those who cannot read their topic."""

from fastapi import APIRouter, Response

from konsai.messaging.dead_letters import DeadLetter
from konsai.messaging.store import layout
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import DeadLetterList, answer

router = APIRouter(prefix="/v1", tags=["Dead letters"])


@router.get("/dead-letters", response_model=DeadLetterList)
async def list_dead_letters(call: ByOperator) -> Response:
    """Messages that could not be used, newest first."""
    kept = await call.desk.redis.lrange(layout.DEAD_LETTERS, 0, -1)
    letters = map(DeadLetter.model_validate_json, kept)
    return answer(DeadLetterList(dead_letters=[d for d in letters if call.key.covers(d.area)]))
