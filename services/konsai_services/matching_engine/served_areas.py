"""The areas that this worker serves: what it knows of each, and how a change is committed."""

import asyncio
import contextlib
import datetime as dt
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from konsai.messaging.bus.interface import Owns, until_done
from konsai.messaging.bus.troubles import Trouble
from konsai.messaging.store.commit import Commit
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox, Outgoing
from konsai.planning.options import Options
from konsai_services.matching_engine.area_state import AreaState
from konsai_services.matching_engine.open_days import OpenDays
from konsai_services.matching_engine.pace import Pace
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime.context import Context
from konsai_services.runtime.gathering import Gathering
from konsai_services.runtime.outages import is_outage
from konsai_services.runtime.send_queue import SendQueue

# Callers and the feed hear of a commit through the store, so only the topics wait this long.
_PUBLISH_EVERY_S = 0.1
_READ_AGAIN_EVERY_S = 2


@dataclass
class ServedArea:
    """Whoever reads or changes the area holds `turn`. A `state` of None must be read again."""

    id: str
    owned: bool = True
    state: AreaState | None = None
    # Why it cannot be served, while that lasts.
    stuck: Trouble | None = None
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    pace: Pace = field(default_factory=Pace)


class ServedAreas:
    def __init__(self, context: Context, options: Options) -> None:
        self._context = context
        self.days = OpenDays(context.store, options)
        self.outbox = Outbox(context.store, context.bus, "engine", journal=True)
        self.publishing = SendQueue(self._publish, "publishing events", _PUBLISH_EVERY_S)
        self._commits = Gathering(self.outbox.commit_all)
        # An area stays when it has moved to another worker, since its turn may still be held.
        self._areas: dict[str, ServedArea] = {}
        # Told each new state, with the dates whose plans it changed.
        self.watchers: list[Callable[[AreaState, set[dt.date]], None]] = []

    def __getitem__(self, area_id: str) -> ServedArea:
        if area_id not in self._areas:
            self._areas[area_id] = ServedArea(area_id)
        return self._areas[area_id]

    def owned(self) -> list[ServedArea]:
        return [area for area in self._areas.values() if area.owned]

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as group:
                group.create_task(self.publishing.run())
                group.create_task(self.outbox.keep_clearing())
                group.create_task(self._keep_reading_again())
        finally:
            self.days.close()
            for area in self._areas.values():
                self.clear_trouble(area)

    async def take_over(self, owns: Owns) -> None:
        """Another worker may have had any area in between, so nothing in memory is trusted."""
        for area in self._areas.values():
            area.owned = owns(area.id)
            self._distrust(area)
            self.clear_trouble(area)
        await self._context.for_each_area(owns, lambda area_id: self._read_if_free(self[area_id]))

    async def state_of(self, area: ServedArea) -> AreaState:
        if area.state is not None:
            return area.state
        # What a crash or a failure left in the outbox goes out before anything newer.
        await self.publishing.flushed()
        await self.outbox.drain(area.id)
        self.days.forget(area.id)
        state = await AreaState.load(self._context.store, area.id)
        self._adopt(area, state, set())
        return state

    def begin(self, state: AreaState, at: int | None = None) -> Transaction:
        """`at` moves a manual clock."""
        context = self._context
        if context.settings.clock == "wall":
            return Transaction(context.store, self.days, state, int(context.wall_clock()))
        transaction = Transaction(context.store, self.days, state, max(state.clock, at or 0))
        transaction.state.clock = transaction.now
        return transaction

    async def commit(self, commit: Commit) -> None:
        """Raises StaleError. The commit's messages are published soon after."""
        outcome = await self._commits.ask(commit)
        if isinstance(outcome, StaleError):
            raise outcome
        if outcome.messages:
            self.publishing.add(outcome)

    def accept(self, area: ServedArea, transaction: Transaction, command: str | None) -> None:
        """Takes a committed transaction as the area's state, unless it was distrusted meanwhile."""
        if area.state is transaction.before:
            self._adopt(area, transaction.committed(command), transaction.replanned)

    @contextlib.asynccontextmanager
    async def own_transaction(self, area: ServedArea) -> AsyncIterator[Transaction]:
        """One that no command asked for, committed and announced alike."""
        async with area.turn:
            with self.distrusting_on_error(area):
                transaction = self.begin(await self.state_of(area))
                yield transaction
                commit = transaction.finish()
                if commit.writes:
                    await self.commit(commit)
                self.accept(area, transaction, None)

    @contextlib.contextmanager
    def distrusting_on_error(self, area: ServedArea) -> Iterator[None]:
        """After any failure the store is the truth, and its outbox may hold something."""
        try:
            yield
        except BaseException:
            self._distrust(area)
            raise

    def mark_stuck(self, area: ServedArea, error: Exception) -> None:
        """Says in the log and in /readyz that the area cannot be served, and why."""
        area.stuck = area.stuck or Trouble(f"serving the area {area.id!r}")
        area.stuck.failed(error)

    def clear_trouble(self, area: ServedArea) -> None:
        if area.stuck:
            area.stuck.over()
            area.stuck = None

    async def _publish(self, waiting: Sequence[Outgoing]) -> None:
        await self.outbox.publish(waiting)
        self.outbox.clear_soon(waiting)

    async def _keep_reading_again(self) -> None:
        """Without this, a distrusted area's events and timers would wait for its next command."""
        while True:
            await asyncio.sleep(_READ_AGAIN_EVERY_S)
            for area in self.owned():
                if area.state is None and not area.stuck:
                    await until_done(partial(self._read_if_free, area), "reading an area again")

    async def _read_if_free(self, area: ServedArea) -> None:
        if area.turn.locked():
            return
        async with area.turn:
            try:
                await self.state_of(area)
            except Exception as error:
                if is_outage(error):
                    raise
                self.mark_stuck(area, error)

    def _adopt(self, area: ServedArea, state: AreaState, replanned: set[dt.date]) -> None:
        area.state = state
        for watcher in self.watchers:
            watcher(state, replanned)

    def _distrust(self, area: ServedArea) -> None:
        area.state = None
        self.days.forget(area.id)
