"""A sheet of stops. A row is known again by its id, or else by its name and position."""

import asyncio
import hashlib
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import count

from konsai.formats.importers.stop_rows import stop_in
from konsai.formats.importers.stops_csv import stop_table
from konsai.formats.importers.straight_line import point_at
from konsai.formats.tables.sheet import Source
from konsai.formats.tables.table import Table
from konsai.formats.wording import Phrase
from konsai.model.folding import folded
from konsai.model.limits import MAX_STOPS
from konsai.model.travel import Stop
from konsai_services.request_ingest import stop_edits
from konsai_services.request_ingest.area_edits import change_area
from konsai_services.request_ingest.uploads.upload import Upload

_SAME_PLACE_M = 30
_FURTHEST_M = 100_000
_NAMESAKE = Phrase(
    "another stop has this name, so a sheet of bookings must give their ids",
    "同じ名称の停留所がほかにあります。予約の表では ID で書く必要があります",
)
_FAR_AWAY = Phrase(
    f"is over {_FURTHEST_M // 1000} km from the middle of the area; check its position",
    f"地域の中心から {_FURTHEST_M // 1000} km 以上離れています。位置を確かめてください",
)
_NO_ROOM = Phrase(
    f"an area has at most {MAX_STOPS:,} stops", f"停留所は {MAX_STOPS:,} か所までです"
)


class StopsUpload(Upload[Stop]):
    def rows(self, source: Source) -> tuple[Table, Iterable[tuple[int, Stop]]]:
        table = stop_table(source, self.problems, self.sent.columns)
        self._without_id: set[int] = set()
        return table, self._stops_in(table)

    async def compare(self) -> None:
        await asyncio.to_thread(self._give_states)

    async def take(self) -> None:
        if entries := self.in_state("new").values():
            adding = partial(stop_edits.adding, [entry.item for entry in entries])
            version = await change_area(self.backend, self.area.id, adding)
            for entry in entries:
                entry.state = "done" if version else "pending"

    def _stops_in(self, table: Table) -> Iterator[tuple[int, Stop]]:
        for row in table.rows():
            if read := stop_in(row, table):
                self._without_id |= set() if "id" in row.cells else {row.line}
                house = read.house if "house" in table.names else self.sent.houses
                fields = {"id": read.id, "name": read.name, "lat": read.lat, "lon": read.lon}
                fields = {name: value for name, value in fields.items() if value is not None}
                aliases = {"aliases": list(read.aliases)} if read.aliases else {}
                yield row.line, Stop.parse({**fields, **aliases, "house": house})

    def _give_states(self) -> None:
        by_id = {id: stop for stop in self.area.stops for id in (stop.id, *stop.poles)}
        by_name: dict[str, list[Stop]] = defaultdict(list)
        for stop in self.area.stops:
            by_name[folded(stop.name or stop.id)].append(stop)
        located = sorted(
            (s for s in self.area.stops if s.lat is not None), key=lambda s: s.lat or 0
        )
        line_of: dict[str, int] = {}
        room = MAX_STOPS - len(self.area.stops)
        for line, entry in self.entries.items():
            stop = entry.item
            namesakes = by_name[folded(stop.name or stop.id)]
            if line in self._without_id:
                same = next((s for s in namesakes if _metres(s, stop) <= _SAME_PLACE_M), None)
                stop = entry.item = stop.model_copy(
                    update={"id": same.id if same else _new_id(stop, by_id)}
                )
            if (first := line_of.setdefault(stop.id, line)) != line:
                column, cell = ("name", stop.name) if line in self._without_id else ("id", stop.id)
                self.refuse(line, column, self.problems.repeated(cell or "", first))
            elif held := by_id.get(stop.id):
                same_name = stop.name is None or held in namesakes
                same_place = held.lat is not None and _metres(held, stop) <= _SAME_PLACE_M
                has_aliases = set(stop.aliases) <= set(held.aliases)
                entry.state = "same" if same_name and same_place and has_aliases else "differs"
            elif located and _metres(located[len(located) // 2], stop) > _FURTHEST_M:
                self.refuse(line, None, _FAR_AWAY)
            elif room == 0:
                self.refuse(line, None, _NO_ROOM)
            else:
                if namesakes:
                    self.problems.warn(line, None, _NAMESAKE)
                by_id[stop.id], room = stop, room - 1
                namesakes.append(stop)


def _metres(one: Stop, other: Stop) -> float:
    """A stop without a position may be anywhere, and so counts as being there."""
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return 0
    return math.dist(point_at(one.lat, one.lon), point_at(other.lat, other.lon))


def _new_id(stop: Stop, taken: Container[str]) -> str:
    """Not from its name, which may be a household's. The same each time, so a retry adds none."""
    digests = (hashlib.sha256(f"{stop.lat},{stop.lon},{n}".encode()).hexdigest() for n in count())
    return next(id for digest in digests if (id := f"stop-{digest[:8]}") not in taken)
