"""The days and networks that the engine holds in memory."""

import asyncio
import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Store
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.problem.network import Network
from konsai_services.matching_engine.planning_threads import PlanningThreads
from konsai_services.runtime import metrics
from konsai_services.runtime.networks import Networks, build_network
from konsai_services.runtime.recently_used import RecentlyUsed

T = TypeVar("T")

# A day weighs its diagrams and a fixed part: about 100 village days, or a few very full ones.
_CAPACITY_BYTES = 128 << 20
_DAY_BYTES = 1 << 20
# A diagram in memory is about this many times its stored size.
_UNPACKED = 4


@dataclass
class OpenDay:
    day: Day
    date: dt.date
    network: Network
    definition: str
    owners: dict[str, str]
    diagram_bytes: dict[str, int]


class OpenDays:
    """A cache of committed state: whoever changes a day either commits it or forgets it."""

    def __init__(self, store: Store, options: Options) -> None:
        self._store, self._options = store, options
        self.threads = PlanningThreads()
        self._days: RecentlyUsed[tuple[str, dt.date], OpenDay] = RecentlyUsed(_CAPACITY_BYTES)
        self.networks = Networks()

    async def plan(self, work: Callable[[], T]) -> T:
        return await self.threads.run(work)

    async def network(self, area: str, definition: str) -> Network:
        network = self.networks.get(definition)
        if network is None:
            compressed = await self._store.blobs.read(area, definition)
            network = await asyncio.to_thread(build_network, compressed)
            self.networks.put(definition, network)
        return network

    async def blank(self, area: str, date: dt.date, definition: str) -> OpenDay:
        network = await self.network(area, definition)
        day = await self.plan(lambda: Day(network, date, self._options))
        return OpenDay(day, date, network, definition, {}, {})

    async def stored(self, area: str, date: dt.date, definition: str) -> OpenDay:
        if kept := self._days.get((area, date)):
            return kept
        records, diagrams, meta = await self._store.together(
            *(reads.whole(kind.of(area, date)) for kind in (keys.DAY, keys.DIAGRAMS, keys.META))
        )
        if not records:
            return await self.blank(area, date, definition)
        network = await self.network(area, definition)
        day = await self.plan(lambda: Day.restore(network, date, records, diagrams, self._options))
        owners = {
            name.removeprefix("owner:"): owner.decode()
            for name, owner in meta.items()
            if name.startswith("owner:")
        }
        sizes = {vehicle: len(diagram) for vehicle, diagram in diagrams.items()}
        return OpenDay(day, date, network, definition, owners, sizes)

    def keep(self, area: str, opened: OpenDay) -> None:
        weight = _DAY_BYTES + _UNPACKED * sum(opened.diagram_bytes.values())
        self._days.put((area, opened.date), opened, weight)
        metrics.OPEN_DAYS.set(len(self._days))

    def forget(self, area: str, date: dt.date | None = None) -> None:
        self._days.drop_where(lambda key: key[0] == area and date in (None, key[1]))

    def close(self) -> None:
        self.threads.close()
