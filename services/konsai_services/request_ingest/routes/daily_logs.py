"""Each van's daily log, and who drove it."""

import asyncio
import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import StringConstraints
from pydantic_core import from_json

from konsai.figures.counting import count_day
from konsai.figures.daily_log import DailyLog, daily_log
from konsai.figures.day_so_far import DaySoFar
from konsai.messaging.store import keys
from konsai.model.base import Input, nearest
from konsai.model.report import Report
from konsai.model.result import Output
from konsai.model.times import moment_at
from konsai.problem.network import Network
from konsai_services.request_ingest.access import ByOperator
from konsai_services.request_ingest.answers import answer
from konsai_services.request_ingest.bodies import read_object
from konsai_services.request_ingest.figures.drivers import Drivers
from konsai_services.request_ingest.figures.roads import KeptNetworks
from konsai_services.request_ingest.openapi import taking
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime.day_counts import DayRecords

router = APIRouter(prefix="/v1/areas/{area}", tags=["Figures"])

_NAME = StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$")
_TAKING_A_NAME = taking({"name": "Sample Driver A"})


class DailyLogs(Output):
    logs: list[DailyLog]
    fares_pending: bool = False


class DriverNames(Output):
    """By vehicle."""

    drivers: dict[str, str]


class Driver(Input):
    """An empty name clears it."""

    name: Annotated[str, _NAME]


@router.get("/days/{date}/logs", response_model=DailyLogs)
async def get_logs(area: str, date: dt.date, call: ByOperator, networks: KeptNetworks) -> Response:
    """One for each van that has made a call."""
    await call.outline(area)
    store = call.backend.store
    stored = await DayRecords.read(store, area, date)
    day = await stored.so_far(store)
    if not day.has_begun:
        return answer(DailyLogs(logs=[]))
    route_log = await store.whole(keys.ROUTE_LOG.of(area, date))
    logs = await asyncio.to_thread(_logs, day, await stored.network(store, networks), route_log)
    drivers = await Drivers(call.backend, area).on(date)
    for log in logs:
        log.driver = drivers.get(log.vehicle)
    return answer(DailyLogs(logs=logs, fares_pending=day.fares_pending))


@router.get("/drivers", response_model=DriverNames)
async def get_drivers(area: str, call: ByOperator, date: dt.date | None = None) -> Response:
    """Each van's usual driver or, with a `date`, who drives it on that date."""
    await call.outline(area)
    drivers = Drivers(call.backend, area)
    return answer(DriverNames(drivers=await (drivers.on(date) if date else drivers.usual())))


@router.put("/vehicles/{vehicle:path}/driver", response_model=Driver, openapi_extra=_TAKING_A_NAME)
async def put_usual_driver(area: str, vehicle: str, request: Request, call: ByOperator) -> Response:
    """From today on. Earlier dates keep the driver that they had."""
    outline, backend = await call.outline(area), call.backend
    driver, drivers = Driver.parse(await read_object(request)), Drivers(backend, area)
    # The name of a van that has been removed can still be cleared.
    _require(vehicle, [*(van.id for van in outline.area.vehicles), *await drivers.usual()])
    now = outline.clock if backend.settings.clock == "manual" else backend.context.wall_clock()
    today = outline.area.service_date(moment_at(int(now), outline.area.zone)) if now else None
    await drivers.set_usual(vehicle, driver.name, today)
    return answer(driver)


@router.put(
    "/days/{date}/vehicles/{vehicle:path}/driver",
    response_model=Driver,
    openapi_extra=_TAKING_A_NAME,
)
async def put_days_driver(
    area: str, date: dt.date, vehicle: str, request: Request, call: ByOperator
) -> Response:
    """Who drove on this date, in place of the usual driver."""
    await call.outline(area)
    driver = Driver.parse(await read_object(request))
    if held := await call.backend.store.names(keys.DAY.of(area, date)):
        _require(vehicle, [n.removeprefix("vehicle:") for n in held if n.startswith("vehicle:")])
    if not await Drivers(call.backend, area).set_on(date, vehicle, driver.name):
        raise ProblemError(404, f"nothing is stored for {date}, so nobody drives on it")
    return answer(driver)


def _require(vehicle: str, known: list[str]) -> None:
    if vehicle not in known:
        raise ProblemError(404, f"there is no vehicle {vehicle!r}{nearest(vehicle, known)}")


def _logs(day: DaySoFar, network: Network, route_log: Mapping[str, bytes]) -> list[DailyLog]:
    reports = defaultdict(list)
    for entry in map(from_json, route_log.values()):
        report = {name: value for name, value in entry.items() if name in Report.model_fields}
        reports[entry["vehicle"]].append(Report.model_validate(report))
    figures = count_day(day, network).vehicles
    logs = (
        daily_log(day, network, route, reports[route.vehicle], figures[route.vehicle])
        for route in day.result.routes
        if route.vehicle in figures
    )
    return [log for log in logs if log]
