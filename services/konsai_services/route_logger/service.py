"""The route-logger's wiring."""

from konsai.messaging import topics
from konsai_services.route_logger.route_log import RouteLog
from konsai_services.runtime.context import Context


async def run(context: Context) -> None:
    route_log = RouteLog(context)
    await context.consume("route-logger", topics.REPORTS, route_log.handle, route_log.take_over)
