"""Requests that have been taken and not yet decided."""

from collections.abc import Sequence
from typing import NamedTuple

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client
from konsai.messaging.store.stored import RequestEntry

NO_LIMIT = 2**31

# KEYS: bookings, claims, notes, unsent. ARGV: request, entry, notes, command's id, command, room.
_CLAIM = """
local full = redis.call('HLEN', KEYS[2]) >= tonumber(ARGV[6]) and 1 or 0
local decided = redis.call('HGET', KEYS[1], ARGV[1])
local held = decided or redis.call('HGET', KEYS[2], ARGV[1])
if held then return {full, decided and 1 or 0, held, redis.call('HGET', KEYS[3], ARGV[1])} end
if full == 0 then
  redis.call('HSET', KEYS[2], ARGV[1], ARGV[2])
  if ARGV[3] ~= '' then redis.call('HSET', KEYS[3], ARGV[1], ARGV[3]) end
  redis.call('HSET', KEYS[4], ARGV[4], ARGV[5])
end
return {full}
"""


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
        self._script = client.register_script(_CLAIM)

    async def claim(self, claim: Claim, room: int = NO_LIMIT) -> ClaimOutcome:
        """`room` is how many undecided requests the area may have."""
        area, request, entry, *rest = claim
        hashes = [kind.of(area) for kind in (keys.BOOKINGS, keys.CLAIMS, keys.NOTES)]
        words = [request, entry.model_dump_json(), *rest, room]
        full, *held = await self._script([*hashes, keys.UNSENT.key], words)  # type: ignore[arg-type]
        if not held:
            return ClaimOutcome(bool(full))
        decided, holder, notes = held
        return ClaimOutcome(
            bool(full), RequestEntry.model_validate_json(holder), bool(decided), notes
        )

    async def forget_unsent(self, command_ids: Sequence[str]) -> None:
        await self._client.hdel(keys.UNSENT.key, *command_ids)
