"""Requests that have been taken and not yet decided."""

from collections.abc import Sequence
from typing import NamedTuple

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client, Script, Word
from konsai.messaging.store.stored import RequestEntry

NO_LIMIT = 2**31

# ARGV: the key of UNSENT, and then nine words for each claim.
_CLAIM = Script("""
local outcomes = {}
for at = 2, #ARGV, 9 do
  local bookings, claims, notes, request, entry, note, id, command, room = unpack(ARGV, at, at + 8)
  local full = redis.call('HLEN', claims) >= tonumber(room) and 1 or 0
  local decided = redis.call('HGET', bookings, request)
  local held = decided or redis.call('HGET', claims, request)
  local outcome = {full}
  if held then
    outcome = {full, decided and 1 or 0, held, redis.call('HGET', notes, request)}
  elseif full == 0 then
    redis.call('HSET', claims, request, entry)
    if note ~= '' then redis.call('HSET', notes, request, note) end
    redis.call('HSET', ARGV[1], id, command)
  end
  outcomes[#outcomes + 1] = outcome
end
return outcomes
""")


class Claim(NamedTuple):
    """`notes` are the contact and note, or empty. `command` is kept for sending again."""

    area: str
    request: str
    entry: RequestEntry
    notes: bytes
    command_id: str
    command: bytes


class ClaimOutcome(NamedTuple):
    """The claim was stored unless the area was `full` or the id already had a `holder`."""

    full: bool
    holder: RequestEntry | None = None
    decided: bool = False
    holders_notes: bytes | None = None


class ClaimedRequests:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def claim(self, claim: Claim, room: int = NO_LIMIT) -> ClaimOutcome:
        """`room` is how many undecided requests the area may have."""
        return (await self.claim_all([(claim, room)]))[0]

    async def claim_all(self, claims: Sequence[tuple[Claim, int]]) -> list[ClaimOutcome]:
        """In order, in one trip and one write to disk."""
        words: list[Word] = [keys.UNSENT.key]
        for (area, request, entry, notes, command_id, command), room in claims:
            words += (keys.BOOKINGS.of(area), keys.CLAIMS.of(area), keys.NOTES.of(area))
            words += (request, entry.model_dump_json(), notes, command_id, command, room)
        return [_outcome(*reply) for reply in await self._client.run(_CLAIM, words)]


def _outcome(
    full: int, decided: int = 0, holder: bytes | None = None, notes: bytes | None = None
) -> ClaimOutcome:
    entry = RequestEntry.model_validate_json(holder) if holder else None
    return ClaimOutcome(bool(full), entry, bool(decided), notes)
