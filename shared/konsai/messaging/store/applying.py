"""Applying commits in Redis: each all or not at all, and only while its guards hold."""

from collections.abc import Sequence
from typing import NamedTuple

from konsai.messaging.store import feed, keys, notices
from konsai.messaging.store.client import Call, Client, Script, Word, timeout_for
from konsai.messaging.store.commit import Commit, Write

DEAD_LETTERS_KEPT = 1_000
# Lua passes fewer than 8,000 words to one call.
_WORDS_A_CALL = 2_000

# For each commit, ARGV has its area and its numbers of guards and calls; a hash, a field and a
# value for each guard; then the calls, each after its number of words.
_APPLY = Script("""
local at, stale, applied = 1, {}, {}
while at <= #ARGV do
  local area, guards, calls = ARGV[at], tonumber(ARGV[at + 1]), tonumber(ARGV[at + 2])
  at = at + 3
  for _ = 1, guards do
    if (redis.call('HGET', ARGV[at], ARGV[at + 1]) or '') ~= ARGV[at + 2] then
      stale[area] = true
    end
    at = at + 3
  end
  for _ = 1, calls do
    local last = at + tonumber(ARGV[at])
    if not stale[area] then redis.call(unpack(ARGV, at + 1, last)) end
    at = last + 1
  end
  applied[#applied + 1] = stale[area] and 0 or 1
end
return applied
""")


class Change(NamedTuple):
    """A commit, and more calls that stand or fall with it."""

    commit: Commit
    more: Sequence[Call] = ()


async def apply_all(client: Client, changes: Sequence[Change]) -> list[bool]:
    """Whether each was applied. One that is stale voids the later ones of its area."""
    words: list[Word] = []
    for commit, more in changes:
        calls = [*_calls(commit), *more]
        words += (commit.area, len(commit.guards), len(calls))
        for key, field, value in commit.guards:
            words += (key, field, value or b"")
        for call in calls:
            words.append(len(call))
            words += call
    size = sum([len(word) for word in words if type(word) is bytes])
    return [bool(applied) for applied in await client.run(_APPLY, words, timeout_for(size))]


def _calls(commit: Commit) -> list[Call]:
    calls: list[Call] = [*_writing(commit.writes), *(("UNLINK", key) for key in commit.erased)]
    if commit.feed:
        add = ("XADD", keys.FEED.of(commit.area), "MAXLEN", "~", feed.FEED_LENGTH, "*", "entry")
        calls += [(*add, entry.packed()) for entry in commit.feed]
        calls.append(("PUBLISH", notices.FEED_GREW, commit.area))
    for letter in commit.dead_letters:
        calls.append(("LPUSH", keys.DEAD_LETTERS.key, letter.model_dump_json()))
        calls.append(("LTRIM", keys.DEAD_LETTERS.key, 0, DEAD_LETTERS_KEPT - 1))
    for listener, reply in commit.replies:
        calls.append(("PUBLISH", notices.replies_to(listener), reply.model_dump_json()))
    return calls


def _writing(writes: Sequence[Write]) -> list[list[Word]]:
    """Neighbouring writes to one hash share a call."""
    calls: list[list[Word]] = []
    call: list[Word] = ["", ""]
    for key, field, value in writes:
        command = "HDEL" if value is None else "HSET"
        if key != call[1] or command != call[0] or len(call) > _WORDS_A_CALL:
            call = [command, key]
            calls.append(call)
        call += (field,) if value is None else (field, value)
    return calls
