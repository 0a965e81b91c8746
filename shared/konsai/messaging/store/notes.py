"""A request's contact and note, as the store has them.

They are JSON that begins with `words`: the same text in the form that a search compares, so that
Redis can look through a year of them. The first release stored no `words`.
"""

import json
import re
from collections.abc import Callable, Mapping

from pydantic_core import from_json

from konsai.messaging.store import keys
from konsai.messaging.store.client import Client, Script

Folding = Callable[[str], str]

# What JSON would escape, and so Redis not find.
_ESCAPED = re.compile(r'["\\\x00-\x1f]')
# ARGV: the key, a cursor and the text. Gives the next cursor, the matches, and those without words.
_FIND = Script("""
local page = redis.call('HSCAN', ARGV[1], ARGV[2], 'COUNT', 5000)
local held, wanted, found, older = page[2], ARGV[3], {}, {}
local find, byte, w = string.find, string.byte, string.byte('w')
for i = 2, #held, 2 do
  local value = held[i]
  if byte(value, 3) ~= w then
    older[#older + 1] = {held[i - 1], value}
  else
    local at = find(value, wanted, 11, true)
    if at and at < find(value, '"', 11, true) then found[#found + 1] = held[i - 1] end
  end
end
return {page[1], table.concat(found, '\\n'), older}
""")


def encode(notes: Mapping[str, str], fold: Folding) -> bytes:
    """`fold` must leave no spaces: one stands between the contact and the note."""
    words = _words(notes, fold).encode(errors="replace")
    return b'{"words":"%b",%b' % (words, json.dumps(notes).encode()[1:])


def decode(stored: bytes | None) -> dict[str, str]:
    notes: dict[str, str] = from_json(stored) if stored else {}
    notes.pop("words", None)
    return notes


async def requests_noting(client: Client, area: str, query: str, fold: Folding) -> set[str]:
    """In pages, so that Redis is not held up."""
    wanted, cursor, found = _words({"": query}, fold), b"0", set[str]()
    while wanted:
        cursor, matches, older = await client.run(_FIND, [keys.NOTES.of(area), cursor, wanted])
        found.update(matches.decode().split("\n") if matches else ())
        found.update(name.decode() for name, held in older if wanted in _words(decode(held), fold))
        if cursor == b"0":
            break
    return found


def _words(notes: Mapping[str, str], fold: Folding) -> str:
    return " ".join(_ESCAPED.sub("", fold(text)) for text in notes.values())
