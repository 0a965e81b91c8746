"""Takes a driver's report. Any may come twice, late or out of order."""

from konsai.model.errors import InputError, Problem
from konsai.model.report import Report
from konsai.planning import road_reports, visit_reports
from konsai.planning.log_correction import LogCorrection
from konsai.planning.named_visit import named_visit, next_unreported
from konsai.planning.state.fleet import Fleet


def apply_report(fleet: Fleet, vehicle: str, report: Report) -> None:
    van = fleet.vans.get(vehicle)
    if van is None:
        raise InputError(Problem(f"unknown vehicle {vehicle!r}", "vehicle"))
    if report.id in van.progress.reports:
        return
    time = min(int(report.time.timestamp()), fleet.now)
    of_the_vehicle = report.type in ("broke_down", "resumed")
    visit = None if of_the_vehicle else named_visit(fleet, van, report, time)
    van.progress.reports.add(report.id)

    correction = LogCorrection(fleet, van)
    if report.type in ("departed", "served", "no_show"):
        # The report is about the plan that the vehicle has once it is going again.
        road_reports.at_work(correction, time)
        correction.finish()
    match report.type:
        case "broke_down":
            road_reports.broke_down(correction, time)
        case "resumed":
            road_reports.resumed(correction, time)
        case "delayed":
            road_reports.delayed(correction, visit, time, report.delay_s or 0)
        case "departed":
            visit = next_unreported(van, time) if visit is None else visit
            if visit is not None:
                visit_reports.departed(correction, visit, time)
        case "served" if visit is not None:
            visit_reports.served(correction, visit, time)
        case "no_show" if visit is not None:
            visit_reports.no_show(correction, visit, time)
    correction.finish()
