"""Finding riders by part of a name, a reading or a telephone number."""

from collections.abc import Mapping

from konsai_services.request_ingest.riders.records import search_line
from konsai_services.request_ingest.riders.spelling import searchable


def matching(riders: Mapping[str, bytes], query: str) -> list[str]:
    """The ids, best first: a whole id, then what begins with the query, each in order of reading.

    If nothing holds the query as it stands, its words may come in any order.
    """
    lines = {rider: search_line(raw) for rider, raw in riders.items()}
    if not query.strip():
        return sorted(lines, key=lambda rider: (lines[rider], rider))
    whole = searchable(query).encode()
    found = [rider for rider, line in lines.items() if whole in line] if whole else []
    words = {word for word in (searchable(part).encode() for part in query.split()) if word}
    if not found and len(words) > 1:
        found = [rider for rider, line in lines.items() if all(word in line for word in words)]
    found.sort(key=lambda rider: (b"\t" + whole not in lines[rider], lines[rider], rider))
    named = [query.strip()] if query.strip() in riders else []
    return list(dict.fromkeys(named + found))
