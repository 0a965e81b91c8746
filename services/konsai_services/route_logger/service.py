"""The route-logger's wiring."""

import asyncio

from konsai.messaging import topics
from konsai.messaging.bus.interface import Owns
from konsai_services.route_logger.route_log import RouteLog
from konsai_services.route_logger.timing_ahead import TimingAhead
from konsai_services.runtime.context import Context


async def run(context: Context) -> None:
    route_log = RouteLog(context)
    timing = TimingAhead(context)

    async def take_over(owns: Owns) -> None:
        await route_log.take_over(owns)
        timing.take_over(owns)

    background = asyncio.create_task(timing.run())
    try:
        await context.consume("route-logger", topics.REPORTS, route_log.handle, take_over)
    finally:
        background.cancel()
        await asyncio.gather(background, return_exceptions=True)
