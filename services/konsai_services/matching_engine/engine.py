"""Commit, publish, acknowledge: in that order, for commands and for the engine's own steps."""

import asyncio
import contextlib
import datetime as dt
import time
from collections.abc import AsyncIterator, Callable, Iterator, Sequence

from pydantic import ValidationError

from konsai.messaging.bus.interface import Message, Owns
from konsai.messaging.commands import COMMAND, AnyCommand, Book, FindTimes
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox, Outgoing
from konsai.planning.deciding.fleet_search import Interrupt
from konsai.planning.options import Options
from konsai_services.matching_engine.area_state import AreaState
from konsai_services.matching_engine.deciding import conclude, decide, failure
from konsai_services.matching_engine.open_days import OpenDays
from konsai_services.matching_engine.transaction import Transaction
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context

Checkpoint = Callable[[str], None]
_WRITER = "engine"


class Engine:
    """`checkpoint` is told each point of a booking's way at which a crash is worth testing."""

    def __init__(self, context: Context, options: Options, checkpoint: Checkpoint) -> None:
        self.context, self._checkpoint = context, checkpoint
        self._bookings = 0
        self._searches = options.effort > 0
        self.days = OpenDays(context.store, options)
        self.outbox = Outbox(context.store, context.bus, _WRITER, journal=True)
        # The areas of this worker. None stands for a state that must be read again.
        self.areas: dict[str, AreaState | None] = {}
        # Dates whose plans changed since their last fleet search, oldest first.
        self.unsearched: dict[tuple[str, dt.date], None] = {}
        self.turn = asyncio.Lock()
        self.commands_waiting = False
        self.interrupt: Interrupt | None = None
        self.after_commands: list[Callable[[], None]] = []
        self.after_commit: list[Callable[[AreaState], None]] = []

    async def take_over(self, owns: Owns) -> None:
        """Another worker may have had any area in between, so nothing in memory is trusted."""
        async with self._ahead_of_the_search():
            for area in self.areas:
                self.days.forget(area)
            self.areas.clear()
            self.unsearched = {key: None for key in self.unsearched if owns(key[0])}
            await self.context.for_each_area(owns, self.state_of)

    async def handle(self, batch: Sequence[Message]) -> None:
        by_area: dict[str, list[AnyCommand]] = {}
        for message in batch:
            try:
                command = COMMAND.validate_json(message.value or b"")
            except ValidationError as error:
                await self.context.dead_letter(message, error)
            else:
                by_area.setdefault(command.area, []).append(command)
        booked_before = self._bookings
        waiting: list[Outgoing] = []
        async with self._ahead_of_the_search():
            with self._distrusting_on_error(*by_area):
                jobs = (self._handle_area(commands, waiting) for commands in by_area.values())
                for outcome in await asyncio.gather(*jobs, return_exceptions=True):
                    if outcome is not None:
                        raise outcome
                books = self._bookings > booked_before
                await self.outbox.publish(waiting)
                self._reach("after_publish", books)
                self.outbox.clear_soon(waiting)
                self._reach("before_ack", books)

    @contextlib.asynccontextmanager
    async def own_transaction(self, area: str) -> AsyncIterator[Transaction]:
        """A transaction that no command asked for, committed and announced alike. Hold `turn`."""
        with self._distrusting_on_error(area):
            transaction = self._begin(await self.state_of(area), None)
            yield transaction
            commit = transaction.finish()
            waiting = [await self.outbox.commit(commit)] if commit.writes else []
            self._adopt(transaction, None)
            await self.outbox.publish(waiting)
            self.outbox.clear_soon(waiting)

    async def state_of(self, area: str) -> AreaState:
        state = self.areas.get(area)
        if state is None:
            await self.outbox.drain(area)
            state = self.areas[area] = await AreaState.load(self.context.store, area)
            for notify in self.after_commit:
                notify(state)
        return state

    async def _handle_area(self, commands: list[AnyCommand], waiting: list[Outgoing]) -> None:
        for command in commands:
            state = await self.state_of(command.area)
            abandoned = isinstance(command, FindTimes) and (command.wait_until or 0) < time.time()
            if abandoned or command.id in state.commands.values():
                continue
            with metrics.COMMAND_SECONDS.labels(command.type).time():
                try:
                    waiting.append(await self._commit(state, command, optimistic=True))
                except StaleError:
                    await self._look_again(command, waiting)

    async def _look_again(self, command: AnyCommand, waiting: list[Outgoing]) -> None:
        """The store was not as the engine assumed, so the command goes the slower way."""
        self._distrust(command.area)
        # Reading the area again publishes what it has waiting.
        waiting[:] = [outgoing for outgoing in waiting if outgoing.area != command.area]
        state = await self.state_of(command.area)
        if command.id not in state.commands.values():
            waiting.append(await self._commit(state, command, optimistic=False))

    async def _commit(self, state: AreaState, command: AnyCommand, *, optimistic: bool) -> Outgoing:
        if not state.definition:
            await self.context.require_whole_store()
        transaction = self._begin(state, command.at)
        transaction.optimistic = optimistic
        await decide(transaction, command, self.context.settings.keep_days)
        try:
            commit = transaction.finish(command.id)
        except Exception:
            conclude(transaction, command, failure(transaction, command))
            commit = transaction.finish(command.id)
        self._reach("before_commit", isinstance(command, Book))
        outgoing = await self.outbox.commit(commit)
        self._reach("after_commit", isinstance(command, Book))
        self._bookings += isinstance(command, Book)
        self._adopt(transaction, command.id)
        return outgoing

    def _begin(self, state: AreaState, at: int | None) -> Transaction:
        if self.context.settings.clock == "wall":
            return Transaction(self.context.store, self.days, state, int(self.context.wall_clock()))
        transaction = Transaction(self.context.store, self.days, state, max(state.clock, at or 0))
        transaction.state.clock = transaction.now
        return transaction

    def _adopt(self, transaction: Transaction, command: str | None) -> None:
        state = self.areas[transaction.area] = transaction.committed(command)
        if transaction.decided:
            metrics.DECISIONS.labels(transaction.decided).inc()
        if self._searches:
            self.unsearched |= dict.fromkeys(
                (transaction.area, date) for date in transaction.replanned
            )
        for notify in self.after_commit:
            notify(state)

    def _reach(self, point: str, books: bool) -> None:
        if books:
            self._checkpoint(point)

    @contextlib.asynccontextmanager
    async def _ahead_of_the_search(self) -> AsyncIterator[None]:
        self.commands_waiting = True
        if self.interrupt:
            self.interrupt.set()
        try:
            async with self.turn:
                yield
        finally:
            self.commands_waiting = False
            for notify in self.after_commands:
                notify()

    @contextlib.contextmanager
    def _distrusting_on_error(self, *areas: str) -> Iterator[None]:
        """After any failure the store is the truth, and its outbox may hold something."""
        try:
            yield
        except BaseException:
            for area in areas:
                self._distrust(area)
            raise

    def _distrust(self, area: str) -> None:
        self.areas[area] = None
        self.days.forget(area)
