"""The matching engine's wiring."""

import asyncio
import os
import signal
from collections import Counter

from konsai.messaging import topics
from konsai.planning.options import DEFAULT_EFFORT, Options
from konsai_services.matching_engine.engine import Checkpoint, Engine
from konsai_services.matching_engine.heap import keep_trimming
from konsai_services.matching_engine.idle_search import IdleSearch
from konsai_services.matching_engine.load_reports import LoadReports
from konsai_services.matching_engine.timers import Timers
from konsai_services.runtime.context import Context
from konsai_services.runtime.settings import Settings


async def run(context: Context, checkpoint: Checkpoint | None = None) -> None:
    settings = context.settings
    effort = DEFAULT_EFFORT if settings.effort is None else settings.effort
    options = Options(effort=effort, seed=settings.seed)
    engine = Engine(context, options, checkpoint or _cutting_off(settings))
    background = [engine.run, LoadReports(engine).run, keep_trimming]
    if settings.clock == "wall":
        background.append(Timers(context, engine.areas).run)
    if effort:
        background.append(IdleSearch(engine).run)
    async with asyncio.TaskGroup() as group:
        for job in background:
            group.create_task(job())
        await context.consume(
            "matching-engine", topics.COMMANDS, engine.receive, engine.areas.take_over
        )


def _cutting_off(settings: Settings) -> Checkpoint:
    reached: Counter[str] = Counter()

    def checkpoint(point: str) -> None:
        reached[point] += 1
        if point == settings.cut_at and reached[point] >= settings.cut_after:
            os.kill(os.getpid(), signal.SIGKILL)

    return checkpoint
