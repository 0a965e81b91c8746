"""The fairness-evaluator's wiring."""

from konsai.messaging import topics
from konsai_services.fairness_evaluator.evaluator import Evaluator
from konsai_services.fairness_evaluator.pricing import Pricing
from konsai_services.runtime.context import Context


async def run(context: Context) -> None:
    pricing = Pricing(context.store, context.settings.seed)
    evaluator = Evaluator(context, pricing)
    try:
        await context.follow(
            "fairness-evaluator", topics.COALITIONS, evaluator.handle, evaluator.take_over
        )
    finally:
        await pricing.stop()
