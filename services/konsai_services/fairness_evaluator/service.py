"""The fairness-evaluator's wiring."""

import asyncio

from konsai.messaging import topics
from konsai.messaging.bus.interface import Owns
from konsai_services.fairness_evaluator.evaluator import Evaluator
from konsai_services.fairness_evaluator.pricing import Pricing
from konsai_services.fairness_evaluator.sweep import Sweep
from konsai_services.runtime.context import Context


async def run(context: Context) -> None:
    pricing = Pricing(context.store, context.settings.seed)
    evaluator = Evaluator(context, pricing)
    sweep = Sweep(context, evaluator, pricing)

    async def take_over(owns: Owns) -> None:
        await evaluator.take_over(owns)
        sweep.take_over(owns)

    try:
        async with asyncio.TaskGroup() as group:
            group.create_task(sweep.run())
            await context.follow(
                "fairness-evaluator", topics.COALITIONS, evaluator.handle, take_over
            )
    finally:
        await pricing.stop()
