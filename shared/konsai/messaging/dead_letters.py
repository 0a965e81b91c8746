"""Messages that could not be used, each with its reason."""

import datetime as dt
import re
from typing import Literal

from pydantic import Field, ValidationError

from konsai.messaging import ids
from konsai.messaging.bus.interface import Message
from konsai.model.base import problem_of
from konsai.model.result import Output

_LONGEST_PAYLOAD = 4096
_LONGEST_REASON = 2000
# Any key that starts like one of these, so that a misspelt one is withheld too.
_PRIVATE_KEY = re.compile(
    r"""["']?\b(contact|note|name|kana|phone|tel|rider)\w*["']?\s*[:=]\s*""", re.IGNORECASE
)
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"(?=\s*[,}])')


class DeadLetter(Output):
    version: Literal[1] = 1
    event_id: str = Field(default_factory=ids.event_id)
    time: dt.datetime = Field(default_factory=lambda: dt.datetime.now(dt.UTC))
    topic: str
    area: str | None = None
    reason: str
    payload: str

    @classmethod
    def of(cls, message: Message, reason: str | Exception) -> "DeadLetter":
        text = (message.value or b"")[:_LONGEST_PAYLOAD].decode(errors="replace")
        return cls(
            topic=message.topic,
            area=message.key[:800].decode(errors="replace") or None,
            reason=_in_words(reason)[:_LONGEST_REASON].encode(errors="replace").decode(),
            payload=_without_notes(text.replace("\0", "")),
        )


def _in_words(reason: str | Exception) -> str:
    if isinstance(reason, ValidationError):
        # Pydantic's own text quotes the input, which may hold a contact.
        return "; ".join(str(problem_of(error)) for error in reason.errors())
    return str(reason).replace("\n", "; ")


def _without_notes(text: str) -> str:
    """Blanks each contact and note; where the end of one is unclear, drops all that follows."""
    kept = ""
    while key := _PRIVATE_KEY.search(text):
        kept += text[: key.end()] + '"withheld"'
        value = _STRING.match(text, key.end())
        text = text[value.end() :] if value else ""
    return kept + text
