"""Recomputes a vehicle's fares when its coalition changes, and announces those that moved."""

import asyncio
import time
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import ValidationError

from konsai.messaging.bus.interface import BusUnavailableError, Message, Owns
from konsai.messaging.events import FareChanged
from konsai.messaging.store import keys, reads
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.errors import BlobGoneError, is_passing
from konsai.messaging.store.outbox import Outbox
from konsai.messaging.store.stored import FareSheet
from konsai_services.fairness_evaluator.pricing import Pricing
from konsai_services.fairness_evaluator.sheets import revised
from konsai_services.fairness_evaluator.summary import CoalitionSummary
from konsai_services.runtime import metrics
from konsai_services.runtime.context import Context

_LONGEST_UNSENT_S = 0.5
_PAUSE_A_COALITION_S = 0.08


class _Job(NamedTuple):
    message: Message
    changed: CoalitionSummary
    definition: bytes


class Evaluator:
    def __init__(self, context: Context, pricing: Pricing) -> None:
        self._context, self._pricing = context, pricing
        self._outbox = Outbox(context.store, context.bus, "fares")
        # The sweep hands over coalitions too.
        self._turn = asyncio.Lock()

    async def take_over(self, owns: Owns) -> None:
        async with self._turn:
            await self._context.for_each_area(owns, self._outbox.drain)

    async def handle(self, batch: Sequence[Message]) -> None:
        waiting: list[tuple[Message, CoalitionSummary]] = []
        for message in batch:
            try:
                waiting.append(
                    (message, CoalitionSummary.model_validate_json(message.value or b""))
                )
            except ValidationError as error:
                await self._context.dead_letter(message, error)
        priced = 0
        async with self._turn:
            while jobs := await self._newest_of(waiting):
                done = await self._price_for_a_while(jobs)
                priced += done
                waiting = [(job.message, job.changed) for job in jobs[done:]]
        # Under load, fares fall behind until most versions are out of date before their turn,
        # which leaves the processor and the disk to decisions.
        if priced > 1:
            await asyncio.sleep(priced * _PAUSE_A_COALITION_S)

    async def _newest_of(self, waiting: list[tuple[Message, CoalitionSummary]]) -> list[_Job]:
        """Those that no later version has replaced, each once."""
        questions = [
            reads.fields(
                _key(keys.META, each), ["definition", f"coalition:{each.coalition.vehicle}"]
            )
            for _, each in waiting
        ]
        held = await self._context.store.together(*questions, at_one_instant=False)
        jobs: dict[tuple[str, str], _Job] = {}
        for (message, changed), (definition, newest) in zip(waiting, held, strict=True):
            if newest is None:
                # The day has been erased, unless the store has been lost.
                await self._context.require_whole_store()
            elif int(newest) <= changed.coalition.version:
                place = (_key(keys.FARES, changed), changed.coalition.vehicle)
                jobs[place] = _Job(message, changed, definition)
        metrics.COALITIONS.labels("outdated").inc(len(waiting) - len(jobs))
        return list(jobs.values())

    async def _price_for_a_while(self, jobs: list[_Job]) -> int:
        """Prices and announces the first few, and says how many: the rest may go out of date."""
        names = list({_key(keys.FARES, job.changed): None for job in jobs})
        held = await self._context.store.together(*map(reads.whole, names), at_one_instant=False)
        stored = dict(zip(names, held, strict=True))
        commits, done, began = [], 0, time.monotonic()
        while done < len(jobs) and time.monotonic() - began < _LONGEST_UNSENT_S:
            job, done = jobs[done], done + 1
            try:
                commit = await self._evaluate(job, stored[_key(keys.FARES, job.changed)])
            except BlobGoneError:
                # The area was edited just now. If no newer version follows, the sweep finds this.
                continue
            except Exception as error:
                if is_passing(error) or isinstance(error, BusUnavailableError):
                    raise
                await self._context.dead_letter(job.message, error)
                metrics.COALITIONS.labels("failed").inc()
                continue
            commits += [commit] if commit else []
            metrics.COALITIONS.labels("priced" if commit else "repeated").inc()
        await self._outbox.send(*commits)
        return done

    async def _evaluate(self, job: _Job, stored: dict[str, bytes]) -> Commit | None:
        changed, coalition, fares = job.changed, job.changed.coalition, []
        sheets = {name: FareSheet.model_validate_json(raw) for name, raw in stored.items()}
        old = sheets.get(coalition.vehicle)
        if old and old.coalition_version >= coalition.version:
            # It may have been committed, and cut off before it was announced.
            await self._outbox.drain(changed.area)
            return None
        if coalition.members:
            with metrics.FARE_SECONDS.time():
                announced = job.message.value or b""
                fares = await self._pricing.fares(changed.area, job.definition.decode(), announced)
        sheet, moved = revised(changed, fares, sheets)

        name, vehicle = _key(keys.FARES, changed), coalition.vehicle
        commit = Commit(changed.area, changed.revision)
        commit.guards.append(Write(_key(keys.META, changed), "definition", job.definition))
        commit.guards.append(Write(name, vehicle, stored.get(vehicle)))
        commit.writes.append(Write(name, vehicle, sheet.model_dump_json().encode()))
        about = {"area": changed.area, "date": changed.date, "revision": changed.revision}
        for fare in moved:
            owner = changed.owners.get(fare.request)
            event = FareChanged(**vars(fare) | about, owner=owner)
            commit.announce("fare", event, {fare.request: owner} if owner else {})
        return commit


def _key(kind: keys.ByDay, changed: CoalitionSummary) -> keys.StoreKey:
    return kind.of(changed.area, changed.date)
