"""Applying a driver's report from the route log."""

from konsai.messaging.commands import ApplyReport, Reply
from konsai.planning.commands import TakeReport, as_received, date_of_report
from konsai_services.matching_engine.transaction import Transaction


async def apply_report(transaction: Transaction, command: ApplyReport) -> Reply:
    area = (await transaction.days.network(transaction.area, transaction.state.definition)).area
    report = as_received(area, command.report, None)
    opened = await transaction.open(command.date or date_of_report(area, report, None))
    await transaction.carry_out(opened, TakeReport(command.vehicle, report))
    return Reply(command=command.id, outcome="done")
