"""Web addresses in the settings, spelt as a browser spells them."""

import re

from pydantic import AnyUrl, HttpUrl, ValidationError


def console_address(text: str) -> str:
    """Without a slash at the end. Raises ValueError."""
    try:
        url = HttpUrl(text.strip())
    except ValidationError:
        url = None
    if url is None or url.query or url.fragment or url.username:
        raise ValueError(f"{text!r} is not an address such as https://vans.example.org")
    return str(url).rstrip("/")


def origins_in(text: str) -> tuple[str, ...]:
    """From a list with commas or spaces, or one in JSON. Raises ValueError."""
    return tuple(
        _origin(item) for item in re.split(r"""^\s*\[|["']\s*\]\s*$|["',\s]+""", text) if item
    )


def _origin(text: str) -> str:
    if text == "*":
        return text
    try:
        url = AnyUrl(text)
    except ValidationError:
        url = None
    if url is None or not url.host or "*" in text or url.path not in (None, "/") or url.query:
        raise ValueError(f"{text!r} is not an origin such as https://app.example.org")
    return str(url).rstrip("/")
