"""Takes each command through commit, publish and acknowledge, in that order."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from functools import partial

from pydantic import ValidationError

from konsai.messaging.bus.interface import Message, until_done
from konsai.messaging.commands import COMMAND, AnyCommand, Book, EditArea, FindJourneys, FindTimes
from konsai.messaging.store.errors import BlobGoneError, StaleError
from konsai.planning.options import Options
from konsai_services.matching_engine import deciding
from konsai_services.matching_engine.area_state import REMEMBERED_COMMANDS, AreaState
from konsai_services.matching_engine.served_areas import ServedArea, ServedAreas
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context
from konsai_services.runtime.lanes import Lanes
from konsai_services.runtime.outages import is_outage

log = logging.getLogger(__name__)

Checkpoint = Callable[[str], None]


class Engine:
    """`checkpoint` is told each point of a booking's way at which a crash is worth testing."""

    def __init__(self, context: Context, options: Options, checkpoint: Checkpoint) -> None:
        self.context, self._checkpoint = context, checkpoint
        self.areas = ServedAreas(context, options)
        # The other half is for the commands that are done, and about to be acknowledged.
        self.lanes = Lanes(self._handle, self._await_publishing, REMEMBERED_COMMANDS // 2)
        self.on_commands: list[Callable[[], None]] = []
        self._unpublished_bookings = 0

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self.areas.run())
            group.create_task(self.lanes.run())

    async def receive(self, batch: Sequence[Message]) -> asyncio.Future[None]:
        """Queues the commands. The future says when they may be acknowledged."""
        commands: list[AnyCommand] = []
        for message in batch:
            try:
                commands.append(COMMAND.validate_json(message.value or b""))
            except ValidationError as error:
                await self.context.dead_letter(message, error)
        for notify in self.on_commands:
            notify()
        return self.lanes.add([(command.area, command) for command in commands])

    async def _handle(self, command: AnyCommand) -> None:
        if isinstance(command, FindTimes | FindJourneys) and not command.is_awaited:
            return
        area, began = self.areas[command.area], time.perf_counter()
        with area.pace:
            async with area.turn:
                await until_done(partial(self._decide_or_set_aside, area, command), "deciding")
        if isinstance(command, EditArea):
            # Loading an area says nothing of how long its bookings will take.
            area.pace.forget()
        metrics.COMMAND_SECONDS.labels(command.type).observe(time.perf_counter() - began)

    async def _decide_or_set_aside(self, area: ServedArea, command: AnyCommand) -> None:
        """Raises only in an outage. Any other error would come again, and hold up the bus."""
        try:
            await self._decide(area, command)
        except Exception as error:
            if is_outage(error):
                raise
            await self.context.require_whole_store()
            self.areas.mark_stuck(area, error)
            if commit := deciding.setting_aside(command):
                await self.areas.commit(commit)

    async def _decide(self, area: ServedArea, command: AnyCommand) -> None:
        """Goes again whenever the store was not as assumed, for as long as the area moves on."""
        optimistic, failed_at = True, None
        while True:
            try:
                with self.areas.distrusting_on_error(area):
                    state = await self.areas.state_of(area)
                    if command.id not in state.commands.values():
                        await self._commit(area, state, command, optimistic=optimistic)
                return
            except (StaleError, BlobGoneError):
                if failed_at == state.revision:
                    raise
                optimistic, failed_at = False, None if optimistic else state.revision

    async def _commit(
        self, area: ServedArea, state: AreaState, command: AnyCommand, *, optimistic: bool
    ) -> None:
        if not state.definition:
            await self.context.require_whole_store()
        books = isinstance(command, Book)
        transaction = self.areas.begin(state, command.at)
        transaction.optimistic = optimistic
        try:
            await deciding.decide(transaction, command, self.context.settings.keep_days)
            commit = transaction.finish(command.id)
            if books:
                self._checkpoint("before_commit")
            await self.areas.commit(commit)
        except Exception as error:
            if is_outage(error) or isinstance(error, StaleError | BlobGoneError):
                raise
            log.exception("a command failed", extra={"area": area.id, "command": command.id})
            deciding.fail(transaction, command)
            await self.areas.commit(transaction.finish(command.id))
        if books:
            self._checkpoint("after_commit")
            self._unpublished_bookings += 1
        if transaction.decided:
            metrics.DECISIONS.labels(transaction.decided).inc()
        self.areas.accept(area, transaction, command.id)
        self.areas.clear_trouble(area)

    async def _await_publishing(self) -> None:
        bookings, self._unpublished_bookings = self._unpublished_bookings, 0
        await self.areas.publishing.flushed()
        for _ in range(bookings):
            self._checkpoint("after_publish")
            self._checkpoint("before_ack")
