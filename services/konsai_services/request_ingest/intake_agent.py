"""Turns the intake topic into commands, for each area no faster than it can decide them."""

import asyncio
import logging
import time
from collections.abc import Sequence
from functools import partial

from konsai.messaging.bus.interface import Message, until_done
from konsai.messaging.bus.troubles import Trouble
from konsai.messaging.commands import Cancel, Command
from konsai.messaging.intake import Intake
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUEST_BYTES
from konsai.model.request import Request
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.bodies import decode_object
from konsai_services.request_ingest.booking_service import change_command
from konsai_services.request_ingest.riders.filling import mark_home
from konsai_services.runtime.lanes import Lanes
from konsai_services.runtime.outages import is_outage
from konsai_services.runtime.outlines import Outline
from konsai_services.runtime.send_queue import SendQueue

log = logging.getLogger(__name__)

_ENVELOPE_BYTES = 2048
_SEND_EVERY_S = 0.02
_SHORTEST_PAUSE_S, _LONGEST_PAUSE_S = 0.02, 0.5


class IntakeAgent:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._sending = SendQueue(backend.sender.send_all, "sending commands", _SEND_EVERY_S)
        self._lanes = Lanes(self._handle, self._sending.flushed)

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self._sending.run())
            group.create_task(self._lanes.run())

    async def receive(self, batch: Sequence[Message]) -> asyncio.Future[None]:
        """Queues the messages. The future says when they may be acknowledged."""
        return self._lanes.add([(each.key.decode(errors="replace"), each) for each in batch])

    async def _handle(self, message: Message) -> None:
        await until_done(partial(self._pass_on_or_set_aside, message), "reading the intake")

    async def _pass_on_or_set_aside(self, message: Message) -> None:
        try:
            if command := await self._command(message.value or b""):
                self._sending.add(command.message())
        except InputError as error:
            await self._backend.context.dead_letter(message, error)
        except Exception as error:
            if is_outage(error):
                raise
            log.exception("a message of the intake failed")
            reason = "request-ingest could not handle this; see its log"
            await self._backend.context.dead_letter(message, reason)

    async def _command(self, value: bytes) -> Command | None:
        if len(value) > MAX_REQUEST_BYTES + _ENVELOPE_BYTES:
            raise InputError(Problem(f"is larger than {MAX_REQUEST_BYTES >> 10} KiB"))
        data = decode_object(value)
        for name in ("request", "change"):
            mark_home(data.get(name), allowed=data.get("owner") is None)
        intake = Intake.parse(data)
        if intake.request is not None:
            return await self._book(intake, _placed(intake, intake.request))
        outline = await self._outline(intake)
        if intake.change is not None:
            request, by_app = _placed(intake, intake.change), intake.owner is not None
            return await change_command(
                self._backend, outline, request, intake.owner, by_app=by_app, edition=intake.edition
            )
        assert intake.cancel is not None
        return Cancel(
            area=intake.area,
            at=self._backend.claims.manual_time(outline, intake.placed_at),
            request=intake.cancel,
            owner=intake.owner,
            from_leg=intake.from_leg,
        )

    async def _book(self, intake: Intake, request: Request) -> Command | None:
        """None if it is decided already. A topic cannot be refused, so this waits for room."""
        claims, admission = self._backend.claims, self._backend.admission
        began, by_app = time.monotonic(), intake.owner is not None
        with Trouble(f"passing on the intake of the area {intake.area!r}") as trouble:
            while True:
                outline = await self._outline(intake)
                command = await claims.command_for(outline, request, intake.owner, by_app=by_app)
                room = admission.shared_room(intake.area)
                standing = await claims.claim(outline, command, request, room)
                if standing == "clash":
                    message = f"another request has the id {request.id!r}"
                    raise InputError(Problem(message, "request.id"))
                if standing != "no room":
                    return None if standing == "decided" else command
                if admission.is_stuck(intake.area):
                    # No room will come, and in the end the wait would stop the whole topic.
                    raise InputError(Problem("cannot be served, and its backlog is full", "area"))
                # Unexplained, so long a wait would pass for a hang that calls for a restart.
                if time.monotonic() - began > self._backend.settings.poll_interval_s / 2:
                    trouble.failed(TimeoutError("its backlog is full, and no engine works on it"))
                pause_s = admission.clears_in_s(intake.area) / 2
                await asyncio.sleep(min(max(pause_s, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S))

    async def _outline(self, intake: Intake) -> Outline:
        outline = await self._backend.outlines.current(intake.area)
        if outline is None:
            raise InputError(Problem(f"there is no area {intake.area!r}", "area"))
        return outline


def _placed(intake: Intake, request: Request) -> Request:
    return (
        request if request.placed_at else request.model_copy(update={"placed_at": intake.placed_at})
    )
