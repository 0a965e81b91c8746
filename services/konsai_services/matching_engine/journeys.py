"""Finding journeys."""

from functools import partial

from konsai.journeys.search import JourneySearch
from konsai.messaging.commands import FindJourneys, Reply
from konsai_services.matching_engine import dating
from konsai_services.matching_engine.transaction import Transaction


async def find_journeys(transaction: Transaction, command: FindJourneys) -> Reply:
    request, plan = await dating.resolved(transaction, command.request), transaction.days.plan
    network = await transaction.days.network(transaction.area, transaction.state.definition)
    search = await plan(
        partial(JourneySearch, network, request, transaction.now, bus_slack_s=command.bus_slack_s)
    )
    days = {date: (await transaction.peek(date)).day for date in search.dates}
    found = await plan(partial(search.run, days.__getitem__, by_app=command.by_app))
    return Reply(command=command.id, outcome="done", body=found.to_json())
