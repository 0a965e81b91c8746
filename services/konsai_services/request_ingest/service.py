"""request-ingest's wiring."""

import asyncio

from konsai.messaging import topics
from konsai.messaging.bus.interface import Owns, until_done
from konsai_services.request_ingest.app import build_app
from konsai_services.request_ingest.backend import Backend
from konsai_services.request_ingest.intake_agent import IntakeAgent
from konsai_services.request_ingest.keys import Grant
from konsai_services.request_ingest.resending import Resender
from konsai_services.request_ingest.standing.keeper import StandingKeeper
from konsai_services.runtime.context import Context

_RESEND_EVERY_S = 2


class RequestIngest:
    def __init__(self, context: Context) -> None:
        self.backend = Backend(context)
        self.app = build_app(self.backend)

    async def run(self, context: Context) -> None:
        backend = self.backend
        agent = IntakeAgent(backend)
        await context.connected.wait()
        async with asyncio.TaskGroup() as group:
            group.create_task(backend.listener.run())
            group.create_task(backend.admission.keep_ticking())
            await until_done(self._ensure_an_operator, "adding the first key")
            await backend.listener.subscribed.wait()
            backend.open.set()
            group.create_task(self._end_feeds_on_stopping())
            group.create_task(self._keep_resending())
            group.create_task(agent.run())
            group.create_task(StandingKeeper(backend).run())
            await context.consume("request-ingest", topics.INTAKE, agent.receive, _nothing_to_take)

    async def _ensure_an_operator(self) -> None:
        keys, given = self.backend.keys, self.backend.settings.operator_key
        if secret := given.get_secret_value().strip() if given else None:
            grant = Grant(role="operator", label="KONSAI_OPERATOR_KEY")
            await keys.issue(grant, secret)
        elif not any(key.runs_everything for key in await keys.all()):
            first = await keys.issue(Grant(role="operator", label="first key"))
            self.backend.first_key = first.key
            print(f"Operator key (shown only this once): {first.key}", flush=True)

    async def _keep_resending(self) -> None:
        resender = Resender(self.backend.store, self.backend.sender, self.backend.admission)
        while True:
            await asyncio.sleep(_RESEND_EVERY_S)
            await until_done(resender.resend, "resending requests")
            await until_done(self.backend.keys.publish_waiting, "copying keys")

    async def _end_feeds_on_stopping(self) -> None:
        await self.backend.context.stopping.wait()
        self.backend.listener.wake_followers()


async def _nothing_to_take(_: Owns) -> None:
    """Any instance can take any area's requests."""
