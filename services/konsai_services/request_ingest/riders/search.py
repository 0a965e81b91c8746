"""Finding riders by part of a name, a reading or a telephone number."""

from collections.abc import Mapping, Sequence

from konsai_services.request_ingest.riders.records import search_line
from konsai_services.request_ingest.riders.spelling import searchable


def matching(riders: Mapping[str, bytes], query: str) -> list[str]:
    """The ids, in no order. If nobody has the query as it stands, its words may be in any order."""
    whole = searchable(query).encode()
    found = _holding(riders, [whole]) if whole else []
    words = [word for part in query.split() if (word := searchable(part).encode())]
    if not found and len(words) > 1:
        found = _holding(riders, words)
    return list({*found, query.strip()}) if query.strip() in riders else found


def best_first(riders: Mapping[str, bytes], query: str) -> list[str]:
    """A whole id, then what begins with the query, then the rest, each in order of reading."""
    named, beginning = query.strip(), b"\t" + searchable(query).encode()

    def rank(rider: str) -> tuple[bool, bool, bytes, str]:
        line = search_line(riders[rider])
        return rider != named, beginning not in line, line, rider

    return sorted(matching(riders, query) if named else riders, key=rank)


def _holding(riders: Mapping[str, bytes], words: Sequence[bytes]) -> list[str]:
    found = list(riders)
    for word in words:
        found = [r for r in found if 0 <= riders[r].find(word) < riders[r].find(b"\n")]
    return found
