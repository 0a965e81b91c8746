"""Applying a driver's report from the route log."""

from konsai.messaging.commands import ApplyReport, Reply
from konsai.model.resolve import resolve_time
from konsai_services.matching_engine.transaction import Transaction


async def apply_report(transaction: Transaction, command: ApplyReport) -> Reply:
    network = await transaction.days.network(transaction.area, transaction.state.definition)
    time = resolve_time(network.area, command.report.time, "time")
    report = command.report.model_copy(update={"time": time})
    opened = await transaction.open(command.date or network.area.service_date(time))
    await transaction.days.plan(lambda: opened.day.report(command.vehicle, report, transaction.now))
    if report.type not in ("departed", "served"):
        transaction.replanned.add(opened.date)
    return Reply(command=command.id, outcome="done")
