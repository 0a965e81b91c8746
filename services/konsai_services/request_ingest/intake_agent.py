"""Turns the intake topic into commands."""

from collections.abc import Sequence

from konsai.messaging.bus.interface import Message
from konsai.messaging.commands import Cancel
from konsai.messaging.intake import Intake
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_REQUEST_BYTES
from konsai_services.request_ingest.bodies import decode_object
from konsai_services.request_ingest.claims import Claims
from konsai_services.runtime.context import Context
from konsai_services.runtime.outlines import Outlines

_ENVELOPE_BYTES = 2048


class IntakeAgent:
    def __init__(self, context: Context, outlines: Outlines, claims: Claims) -> None:
        self._context, self._outlines, self._claims = context, outlines, claims

    async def handle(self, batch: Sequence[Message]) -> None:
        commands: list[Message] = []
        for message in batch:
            try:
                commands += await self._commands(message.value or b"")
            except InputError as error:
                await self._context.dead_letter(message, error)
        if commands:
            await self._context.bus.publish(commands)

    async def _commands(self, value: bytes) -> list[Message]:
        if len(value) > MAX_REQUEST_BYTES + _ENVELOPE_BYTES:
            raise InputError(Problem(f"is larger than {MAX_REQUEST_BYTES >> 10} KiB"))
        intake = Intake.parse(decode_object(value))
        outline = await self._outlines.current(intake.area)
        if outline is None:
            raise InputError(Problem(f"there is no area {intake.area!r}", "area"))
        if intake.request is None:
            assert intake.cancel is not None
            at = self._claims.manual_time(outline, intake.placed_at)
            return [
                Cancel(area=intake.area, at=at, request=intake.cancel, owner=intake.owner).message()
            ]
        request = intake.request
        if request.placed_at is None:
            request = request.model_copy(update={"placed_at": intake.placed_at})
        command = await self._claims.command_for(outline, request, intake.owner)
        standing = await self._claims.claim(outline, command, request)
        if standing == "clash":
            raise InputError(Problem(f"another request has the id {request.id!r}", "request.id"))
        return [command.message()] if standing == "pending" else []
