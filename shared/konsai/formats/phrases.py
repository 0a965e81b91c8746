"""Phrases that messages about files share."""

from collections.abc import Iterable

_MOST_NAMED = 8


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Iterable[str]) -> str:
    """The first few, and how many more there are."""
    listed = list(dict.fromkeys(names))
    more = f" and {len(listed) - _MOST_NAMED:,} more" if len(listed) > _MOST_NAMED else ""
    return ", ".join(name[:80] for name in listed[:_MOST_NAMED]) + more
