"""Books standing dates as they come within reach, and finishes what was cut short."""

import asyncio
import contextlib
import logging
import time
from dataclasses import dataclass, field

from konsai.messaging.bus.interface import until_done
from konsai.messaging.store import keys, reads
from konsai_services.request_ingest import office_commits
from konsai_services.request_ingest.area_time import now_in, today_in
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.standing.agenda import Agenda
from konsai_services.request_ingest.standing.records import Ledger, Pattern
from konsai_services.request_ingest.standing.settling import UnansweredError, settle, unbooked_dates
from konsai_services.runtime.outages import is_outage
from konsai_services.runtime.outlines import Outline

log = logging.getLogger(__name__)

# A manual clock jumps, and whoever moved it is waiting.
_LOOK_EVERY_S = {"wall": 1.0, "manual": 0.2}
# A restore can change the store with no other sign.
_CHECK_ANYWAY_S = 60


@dataclass
class _Checked:
    """What is known of an area while its date and definition are `setting`, and until `expires`."""

    setting: object
    expires: float
    revision: bytes | None = None
    # A hash of each pattern and its ledger that needed nothing.
    settled: set[int] = field(default_factory=set)


class StandingKeeper:
    """Every request-ingest runs one. An area is checked when its date, area or patterns change."""

    def __init__(self, backend: Backend) -> None:
        self._backend, self._store = backend, backend.store
        self._checked: dict[str, _Checked] = {}
        self._checking: set[str] = set()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            while True:
                for outline, revision in await until_done(self._due, "watching standing bookings"):
                    self._checking.add(outline.area.id)
                    group.create_task(self._check(outline, revision))
                await asyncio.sleep(_LOOK_EVERY_S[self._backend.settings.clock])

    async def _due(self) -> list[tuple[Outline, bytes]]:
        revisions = await self._store.whole(keys.OFFICE_REVISIONS.key)
        outlines, areas = self._backend.outlines, sorted(revisions.keys() - self._checking)
        heads = await self._store.together(*map(outlines.read_head, areas), at_one_instant=False)
        due = []
        for area, head in zip(areas, heads, strict=True):
            outline = await outlines.current(area, head)
            if outline and self._known_of(outline).revision != revisions[area]:
                due.append((outline, revisions[area]))
        return due

    def _known_of(self, outline: Outline) -> _Checked:
        area, now = outline.area.id, time.monotonic()
        setting = (today_in(self._backend.context, outline), outline.definition)
        known = self._checked.get(area)
        if known is None or known.setting != setting or known.expires < now:
            self._checked[area] = _Checked(setting, now + _CHECK_ANYWAY_S)
        return self._checked[area]

    async def _check(self, outline: Outline, revision: bytes) -> None:
        area = outline.area.id
        known = self._checked[area]
        try:
            for name in await self._unsettled(outline, known.settled):
                await self._settle(area, name)
            await office_commits.publish_waiting(self._backend.context, area)
            known.revision = revision
        except Exception as error:
            if not _passes(error):
                log.exception("standing bookings could not be checked", extra={"area": area})
                known.revision = revision
        finally:
            self._checking.discard(area)

    async def _settle(self, area: str, name: str) -> None:
        """A fault in one must not stop the area's others."""
        try:
            await settle(self._backend, area, name)
        except Exception as error:
            if _passes(error):
                raise
            log.exception("a standing booking failed", extra={"area": area, "standing": name})

    async def _unsettled(self, outline: Outline, settled: set[int]) -> list[str]:
        area, now = outline.area, now_in(self._backend.context, outline)
        hashes = (kind.of(area.id) for kind in (keys.STANDING, keys.STANDING_DATES))
        patterns, ledgers = await self._store.together(*map(reads.whole, hashes))
        unsettled = []
        for name in sorted(patterns.keys() | ledgers.keys()):
            mark = hash((name, patterns.get(name), ledgers.get(name)))
            if mark in settled:
                continue
            pattern = Pattern.model_validate_json(patterns[name]) if name in patterns else None
            agenda = Agenda(name, area, now, pattern, Ledger.decode(ledgers.get(name)))
            if agenda.open_dates(await unbooked_dates(self._store, agenda)):
                unsettled.append(name)
            else:
                settled.add(mark)
        return unsettled


async def settle_promptly(backend: Backend, area: str, name: str) -> None:
    """Waits as long as a booking would. After that it goes on, or the keeper takes it up."""
    over = asyncio.Event()

    async def work() -> None:
        # The keeper tries again, and logs what lasts.
        with contextlib.suppress(Exception):
            await settle(backend, area, name)
        over.set()

    backend.store.in_background(work())
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(over.wait(), backend.settings.decision_wait_s)


def _passes(error: Exception) -> bool:
    return is_outage(error) or isinstance(error, UnansweredError)
