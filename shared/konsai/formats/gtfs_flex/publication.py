"""What a feed must say that an area does not."""

import re
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, HttpUrl, ValidationError

from konsai.model.base import Id, Input, quoted
from konsai.model.limits import MAX_YEARS_AHEAD
from konsai.model.times import Date

DEFAULT_DAYS = 365


def _web_address(text: str) -> str:
    """The address with its host and path in ASCII, as GTFS wants them."""
    try:
        address = str(HttpUrl(text))
    except ValidationError:
        address = ""
    if "." not in (urlsplit(address).hostname or ""):
        raise ValueError(f"{quoted(text)} is not a web address such as https://example.org/van")
    return address


def _language(text: str) -> str:
    if not re.fullmatch(r"[a-z]{2,3}(-[A-Za-z0-9]{2,8})*", text):
        raise ValueError(f"{quoted(text)} is not a language code such as ja or en")
    return text


WebAddress = Annotated[str, AfterValidator(_web_address)]


class Publication(Input):
    agency: Id | None = None
    url: WebAddress | None = None
    phone: Id | None = None
    booking_url: WebAddress | None = None
    language: Annotated[str, AfterValidator(_language)] | None = None
    since: Date | None = None
    days: int = Field(DEFAULT_DAYS, ge=1, le=366 * MAX_YEARS_AHEAD)
