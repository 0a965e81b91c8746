"""The Lua script that applies a commit, and a commit as its argument."""

from konsai.messaging import frames
from konsai.messaging.store import feed, keys, notices
from konsai.messaging.store.commit import Commit

DEAD_LETTERS_KEPT = 1_000
Call = tuple[str | bytes, ...]

# One argument, since encoding a hundred costs more than all the rest. It is frames: the number of
# guards; a hash, a field and a value for each; then calls, each after its number of words.
SCRIPT = """
local input, at = ARGV[1], 1
local function word()
  local length, start = struct.unpack('<i4', input, at)
  at = start + length
  return input:sub(start, at - 1)
end
for _ = 1, tonumber(word()) do
  local name = word()
  local field = word()
  if (redis.call('HGET', name, field) or '') ~= word() then return 0 end
end
while at <= #input do
  local call = {}
  for i = 1, tonumber(word()) do call[i] = word() end
  redis.call(unpack(call))
end
return 1
"""


def argument_of(commit: Commit, *more: Call) -> bytes:
    words: list[str | bytes] = [b"%d" % len(commit.guards)]
    for guard in commit.guards:
        words += (guard.key, guard.field, guard.value or b"")
    for call in (*_calls(commit), *more):
        words += (b"%d" % len(call), *call)
    return frames.pack([word.encode() if isinstance(word, str) else word for word in words])


def _calls(commit: Commit) -> list[Call]:
    calls: list[Call] = [
        ("HDEL", name, field) if value is None else ("HSET", name, field, value)
        for name, field, value in commit.writes
    ]
    calls += [("UNLINK", name) for name in commit.erased]
    add_to_feed = (
        "XADD",
        keys.FEED.of(commit.area),
        "MAXLEN",
        "~",
        str(feed.FEED_LENGTH),
        "*",
    )
    for entry in commit.feed:
        calls.append((*add_to_feed, "entry", entry.packed()))
    if commit.feed:
        calls.append(("PUBLISH", notices.FEED_GREW, commit.area))
    for letter in commit.dead_letters:
        calls.append(("LPUSH", keys.DEAD_LETTERS.key, letter.model_dump_json()))
        calls.append(("LTRIM", keys.DEAD_LETTERS.key, "0", str(DEAD_LETTERS_KEPT - 1)))
    for listener, reply in commit.replies:
        calls.append(("PUBLISH", notices.replies_to(listener), reply.model_dump_json()))
    return calls
