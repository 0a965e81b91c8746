"""What the routes work with."""

import asyncio
from collections.abc import Sequence
from typing import Any

from konsai.messaging import topics
from konsai.messaging.commands import Command, Reply
from konsai.messaging.store.reads import Read
from konsai_services.request_ingest.admission import Admission
from konsai_services.request_ingest.bunching import Bunching
from konsai_services.request_ingest.claims import Claims
from konsai_services.request_ingest.command_sender import CommandSender
from konsai_services.request_ingest.keys import Keys
from konsai_services.request_ingest.listener import Listener
from konsai_services.request_ingest.problems import ProblemError, unavailable
from konsai_services.request_ingest.rate_limit import RateLimit
from konsai_services.runtime.context import Context
from konsai_services.runtime.gathering import Gathering
from konsai_services.runtime.outlines import Head, Outline, Outlines

Reads = Sequence[Read[Any]]


class Backend:
    def __init__(self, context: Context) -> None:
        self.context, self.store, self.settings = context, context.store, context.settings
        self.keys = Keys(context.store, context.bus)
        self.outlines = Outlines(context.store)
        self.claims = Claims(context)
        self.admission = Admission(context.settings)
        self.bunching = Bunching()
        self.sender = CommandSender(context.bus, self.admission)
        self.listener = Listener(context.store, self.admission.hear)
        # For the reads that every call begins with.
        self.reading = Gathering(self._read_together)
        self.rate_limit = RateLimit(context.settings.rate_limit)
        self.open = asyncio.Event()
        # The operator key that this start generated, if it had to.
        self.first_key: str | None = None

    async def outline(self, area: str, head: Head | None = None) -> Outline:
        outline = await self.outlines.current(area, head)
        if outline is None and not self.context.prepared.is_set():
            await self.wait_for(self.context.prepared)
            outline = await self.outlines.current(area)
        if outline is None:
            raise ProblemError(404, f"there is no area {area!r}")
        return outline

    async def wait_for(self, stage: asyncio.Event) -> None:
        """A call that comes during the start is held, rather than answered from half the truth."""
        try:
            await asyncio.wait_for(stage.wait(), self.settings.decision_wait_s)
        except TimeoutError:
            raise unavailable("the service is starting") from None

    async def ask(
        self, command: Command, wait_s: float | None = None, topic: str = topics.COMMANDS
    ) -> Reply | None:
        """Publish the command. None if no reply came in time; the command still stands."""
        with self.listener.awaiting(command, wait_s or self.settings.decision_wait_s) as reply:
            await self.sender.send(command.message(topic))
            return await reply

    async def _read_together(self, groups: Sequence[Reads]) -> list[list[Any]]:
        """Calls under one key ask the same, which is read once."""
        distinct = list({question: None for group in groups for question in group})
        replies = await self.store.together(*distinct, at_one_instant=False)
        answers = dict(zip(distinct, replies, strict=True))
        return [[answers[question] for question in group] for group in groups]
