"""Gives each report its date and a possible time, drops repeats, and logs the rest."""

import contextlib
import datetime as dt
import logging
import math
import time
from collections.abc import AsyncIterator, Sequence

from pydantic import ValidationError
from pydantic_core import to_json

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message, Owns
from konsai.messaging.commands import ApplyReport, Reply, problem_members
from konsai.messaging.store import keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import StaleError
from konsai.messaging.store.outbox import Outbox
from konsai.messaging.store.stored import RequestEntry
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.limits import DAY_S
from konsai.model.report import Report
from konsai.model.resolve import resolve_time
from konsai.model.times import moment_at
from konsai.planning.commands import as_received, date_before, date_of_report
from konsai.planning.storage import records
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context
from konsai_services.runtime.outages import is_outage
from konsai_services.runtime.outlines import Outlines

log = logging.getLogger(__name__)


class RouteLog:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._outlines = Outlines(context.store)
        self._outbox = Outbox(context.store, context.bus, "log")

    async def take_over(self, owns: Owns) -> None:
        await self._context.for_each_area(owns, self._outbox.drain)

    async def handle(self, batch: Sequence[Message]) -> None:
        reports: list[ApplyReport] = []
        for message in batch:
            try:
                received = ApplyReport.model_validate_json(message.value or b"")
            except ValidationError as error:
                await self._context.dead_letter(message, error)
                continue
            async with self._refusing_on_error(received):
                reports.append(await self._put_right(received))
        # A phone that regains its signal sends what it kept, in any order.
        for command in sorted(reports, key=lambda command: command.report.time):
            async with self._refusing_on_error(command):
                await self._log(command)

    @contextlib.asynccontextmanager
    async def _refusing_on_error(self, command: ApplyReport) -> AsyncIterator[None]:
        """Only an outage holds up the other reports, which may be of other areas."""
        try:
            yield
            return
        except InputError as error:
            reason: Exception | str = error
            reply = Reply(command=command.id, outcome="invalid", body=problem_members(error))
        except Exception as error:
            if is_outage(error):
                raise
            log.error("a report could not be logged", extra={"area": command.area, "error": error})
            reason = "the route-logger could not handle this; see its log"
            reply = Reply.refusing(command, "failed", reason)
        await self._context.dead_letter(command.message(topics.REPORTS), reason)
        await self._answer(command, reply)
        metrics.REPORTS.labels("refused").inc()

    async def _put_right(self, command: ApplyReport) -> ApplyReport:
        outline = await self._outlines.current(command.area)
        if outline is None:
            raise InputError(Problem(f"there is no area {command.area!r}"))
        area = outline.area
        report = as_received(area, command.report, self._received_at(area, command.report))
        date = date_of_report(area, report, await self._related_date(area, command, report))
        at = math.ceil(report.time.timestamp())
        return command.model_copy(update={"report": report, "date": date, "at": at})

    def _received_at(self, area: Area, report: Report) -> dt.datetime:
        """A manual clock goes by the reports themselves."""
        made = resolve_time(area, report.time, "report.time")
        if self._context.settings.clock != "wall":
            return made
        now = int(self._context.wall_clock())
        if made.timestamp() > now + DAY_S:
            raise InputError(Problem("is more than a day in the future", "report.time"))
        return moment_at(now, area.zone)

    async def _related_date(
        self, area: Area, command: ApplyReport, report: Report
    ) -> dt.date | None:
        store = self._context.store
        if report.report is not None:
            before = date_before(area, report)
            logged = keys.ROUTE_LOG.of(command.area, before)
            if await store.get(logged, _log_field(command.vehicle, report.report)):
                return before
        held = report.request and await store.get(keys.BOOKINGS.of(command.area), report.request)
        booked_on = RequestEntry.model_validate_json(held).date if held else None
        today = area.service_date(report.time)
        if report.request and booked_on not in (None, today):
            # It may have been moved to another date after the vehicle had left for it.
            former = records.former_key(report.request, 0)
            return today if await store.get(keys.DAY.of(command.area, today), former) else booked_on
        return booked_on

    async def _log(self, command: ApplyReport) -> None:
        assert command.date is not None
        name = keys.ROUTE_LOG.of(command.area, command.date)
        field = _log_field(command.vehicle, command.report.id)
        entry = command.report.model_dump(mode="json", exclude_none=True)
        entry |= {"vehicle": command.vehicle, "logged_at": dt.datetime.now(dt.UTC)}
        commit = Commit(
            command.area,
            time.time_ns(),
            guards=[Write(name, field, None)],
            writes=[Write(name, field, to_json(entry))],
            messages=[command.message()],
        )
        try:
            await self._outbox.send(commit)
        except StaleError:
            # The first may have been logged, and cut off before it was passed on.
            await self._outbox.drain(command.area)
            await self._answer(command, Reply(command=command.id, outcome="repeated"))
            metrics.REPORTS.labels("repeated").inc()
        else:
            metrics.REPORTS.labels("logged").inc()

    async def _answer(self, command: ApplyReport, reply: Reply) -> None:
        commit = Commit(command.area, 0)
        commit.answer(command, reply)
        await self._outbox.commit(commit)


def _log_field(vehicle: str, report: str) -> str:
    return f"{vehicle}\n{report}"
