"""An area: its stops, roads, vehicles and rules."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from functools import cache, cached_property
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, ValidationInfo, field_validator, model_validator

from konsai.model.base import Id, Input, fault, faults, nearest, quoted
from konsai.model.booking_rules import BookingRules
from konsai.model.limits import DAY_S, MAX_STOPS, MAX_VEHICLES
from konsai.model.public_holidays import holidays_in, known_country
from konsai.model.road_map import MAX_CLOSURES, RoadClosure, RoadMap, check_closures
from konsai.model.tariff import Tariff
from konsai.model.times import Clock, Date, clock_seconds
from konsai.model.timetable import Timetable
from konsai.model.travel import Stop, Travel
from konsai.model.vehicle import WEEK, Vehicle

Policy = Literal["so", "fcfs"]
Objective = Literal["vehicle_distance", "total_distance", "total_cost"]


class MaxRide(Input):
    factor: float = Field(1.5, strict=True, ge=0, le=1000)
    extra_s: int = Field(600, strict=True, ge=0, le=1000 * DAY_S)


class Area(Input):
    id: Id
    timezone: str
    stops: list[Stop] = Field(min_length=1, max_length=MAX_STOPS)
    travel: Travel
    vehicles: list[Vehicle] = Field(max_length=MAX_VEHICLES)
    closed: list[Date] = Field([])
    day_starts: Clock | None = None
    policy: Policy = "so"
    objective: Objective = "vehicle_distance"
    step_s: int = Field(60, strict=True, ge=1, le=DAY_S)
    promise_s: int | None = Field(600, strict=True, ge=0, le=1000 * DAY_S)
    max_ride: MaxRide = MaxRide()
    tariff: Tariff = Tariff()
    holidays: str | None = Field(None, max_length=32)
    booking: BookingRules = BookingRules()
    travel_spread: float = Field(0, strict=True, ge=0, le=0.5)
    travel_factor: float = Field(1, strict=True, ge=0.1, le=10)
    idle: Literal["stay", "return"] = "stay"
    timetable: Timetable | None = None
    roads: RoadMap | None = None
    road_closures: list[RoadClosure] = Field([], max_length=MAX_CLOSURES)

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def stop_index(self) -> dict[str, int]:
        return {stop.id: i for i, stop in enumerate(self.stops)}

    @cached_property
    def stop_of_pole(self) -> dict[str, str]:
        """The stop's own id, for each other id that names it."""
        return _stop_of_pole(self.stops)

    @cached_property
    def day_starts_s(self) -> int:
        """Wall-clock seconds after midnight at which the service date turns."""
        if self.day_starts is not None:
            return clock_seconds(self.day_starts)
        return max([0, *(clock_seconds(v.shift.end) - DAY_S for v in self.vehicles)])

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy that works out its cached properties afresh, as the update may change them."""
        copy = super().model_copy(update=update, deep=deep)
        for cached in vars(copy).keys() - Area.model_fields.keys():
            del vars(copy)[cached]
        return copy

    def service_date(self, moment: datetime) -> date:
        """The service date that a moment with an offset falls on."""
        return (moment.astimezone(self.zone) - timedelta(seconds=self.day_starts_s)).date()

    def on_duty(self, vehicle: Vehicle, day: date) -> bool:
        working = WEEK[day.weekday()] in vehicle.days
        return working and day not in vehicle.off and not self.is_closed(day)

    def is_closed(self, day: date) -> bool:
        return day in self.closed or self.holiday_on(day) is not None

    def holiday_on(self, day: date) -> str | None:
        """The name of the public holiday that closes the area on that date."""
        return holidays_in(self.holidays, day.year).get(day) if self.holidays else None

    def unknown_stop(self, stop: str) -> str:
        """The message for a stop that the area lacks."""
        return f"unknown stop {stop!r}{nearest(stop, self.stop_index)}"

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        return known_zone(name)

    @field_validator("holidays")
    @classmethod
    def _known_country(cls, code: str | None) -> str | None:
        return code if code is None else known_country(code)

    @field_validator("timetable")
    @classmethod
    def _calls_by_own_ids(cls, given: Timetable | None, info: ValidationInfo) -> Timetable | None:
        return given and given.with_stops_renamed(_stop_of_pole(info.data.get("stops", ())))

    @field_validator("day_starts")
    @classmethod
    def _within_a_day(cls, clock: str | None) -> str | None:
        if clock is not None and clock_seconds(clock) >= DAY_S:
            raise ValueError("must be before 24:00")
        return clock

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _refuse_repeats("stops", [stop.id for stop in self.stops])
        _refuse_repeats("vehicles", [vehicle.id for vehicle in self.vehicles])
        self._refuse_shared_poles()
        self.travel.check_matrices(len(self.stops))
        unknown = [(s, field) for s, field in self._stop_references() if s not in self.stop_index]
        unknown += [
            (stop, ("tariff", "list", *field))
            for stop, field in (self.tariff.list.zone_stops() if self.tariff.list else ())
            if stop not in self.stop_index and stop not in self.stop_of_pole
        ]
        if unknown:
            raise faults(fault(self.unknown_stop(stop), *field) for stop, field in unknown)
        _refuse_repeats("road_closures", [closure.id for closure in self.road_closures])
        check_closures(self.road_closures, self.roads, self.stops, self.travel)
        turn = self.day_starts_s
        for i, vehicle in enumerate(self.vehicles):
            start, end = clock_seconds(vehicle.shift.start), clock_seconds(vehicle.shift.end)
            if start < turn or end > turn + DAY_S:
                hours, minutes = divmod(turn // 60, 60)
                span = f"{hours:02}:{minutes:02} to {hours + 24}:{minutes:02}"
                message = f"must lie within the service date, {span} (see day_starts)"
                raise fault(message, "vehicles", i, "shift")
        return self

    def _refuse_shared_poles(self) -> None:
        named = {stop.id: stop.id for stop in self.stops}
        for i, stop in enumerate(self.stops):
            for j, pole in enumerate(stop.poles):
                if (other := named.setdefault(pole, stop.id)) != stop.id:
                    raise fault(
                        f"{pole!r} already names the stop {other!r}", "stops", i, "poles", j
                    )

    def _stop_references(self) -> Iterator[tuple[str, tuple[str | int, ...]]]:
        for i, link in enumerate(self.travel.links or ()):
            yield link.origin, ("travel", "links", i, "from")
            yield link.destination, ("travel", "links", i, "to")
        for i, vehicle in enumerate(self.vehicles):
            yield vehicle.start, ("vehicles", i, "start")
            yield vehicle.end, ("vehicles", i, "end")
            for j, rest in enumerate(vehicle.breaks):
                yield rest.stop, ("vehicles", i, "breaks", j, "stop")
        if self.timetable:
            yield from self.timetable.stop_references()


def _stop_of_pole(stops: Iterable[Stop]) -> dict[str, str]:
    return {pole: stop.id for stop in stops for pole in stop.poles if pole != stop.id}


def known_zone(name: str) -> str:
    """The name, or ValueError."""
    if name not in _zones():
        hint = nearest(name, _zones())
        raise ValueError(f"{quoted(name)} is not an IANA time zone such as Asia/Tokyo{hint}")
    return name


@cache
def _zones() -> list[str]:
    # Some systems list their own zone as "localtime", which means another on the next machine.
    return sorted(available_timezones() - {"localtime"})


def _refuse_repeats(field: str, ids: list[str]) -> None:
    seen: set[str] = set()
    for i, name in enumerate(ids):
        if name in seen:
            raise fault(f"the id {name!r} is repeated", field, i, "id")
        seen.add(name)
