"""A day as the store has it at one moment, and the part of it that a key may see."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from konsai.messaging.events import VehicleFare
from konsai.messaging.store import keys, reads
from konsai.messaging.store.repository import Selection, Store
from konsai.messaging.store.stored import FareSheet, fares_by_request
from konsai.model.result import Result, Route
from konsai.model.tariff import Tariff
from konsai.planning.storage.records import decision_of, request_of, result_of, route_of
from konsai_services.request_ingest.answers import OwnedRequest, RequestRecord
from konsai_services.request_ingest.keys import Key


@dataclass
class StoredDay:
    date: dt.date
    records: dict[str, bytes]
    meta: dict[str, bytes]
    sheets: dict[str, bytes]

    @classmethod
    async def read(cls, store: Store, area: str, date: dt.date) -> "StoredDay":
        hashes = (kind.of(area, date) for kind in (keys.DAY, keys.META, keys.FARES))
        return cls(date, *await store.together(*map(reads.whole, hashes)))

    @classmethod
    async def read_around(cls, store: Store, area: str, date: dt.date, request: str) -> "StoredDay":
        """Enough for `record`. Leaves out the other requests, which are most of a day."""
        hashes = await store.select(
            Selection(keys.DAY.of(area, date), [f"request:{request}"], ["vehicle:"]),
            Selection(keys.META.of(area, date), [f"owner:{request}", "tariff"], ["coalition:"]),
            Selection(keys.FARES.of(area, date), [], [""]),
        )
        return cls(date, *hashes)

    def result(self, key: Key) -> Result:
        """With fares only once every vehicle's are up to date, so that they add up."""
        decisions = [d for d in self._whole.decisions if self._shows(key, d.request, d.vehicle)]
        requests = [decision.request for decision in decisions]
        routes = self._whole.routes
        if key.role == "driver":
            return Result.of(decisions, [route for route in routes if route.vehicle == key.vehicle])
        if key.role == "app":
            own = set(requests)
            routes = [part for route in routes if (part := part_of(route, own)).visits]
        result = Result.of(decisions, routes)
        if len(self._current_sheets) == len(self._newest_versions):
            fares = fares_by_request(self.tariff, self._current_sheets)
            result.fares = [fares[request] for request in requests if request in fares]
        return result

    def requests(self, key: Key) -> list[OwnedRequest]:
        """Without their contacts and notes, which are stored apart."""
        return [
            OwnedRequest.model_construct(
                **vars(request_of(self.records[f"request:{decision.request}"])),
                owner=self._owner(decision.request),
            )
            for decision in self.result(key).decisions
        ]

    def record(self, key: Key, request: str) -> RequestRecord | None:
        raw = self.records.get(f"request:{request}")
        if raw is None:
            return None
        decision = decision_of(raw)
        if not self._shows(key, request, decision.vehicle):
            return None
        visits = [v for route in self._routes for v in route.visits if v.request == request]
        visits.sort(key=lambda visit: visit.time)
        served = any(visit.action != "skipped" for visit in visits)
        fare = self._latest_fare(request) if served and key.role != "driver" else None
        return RequestRecord(**vars(decision), date=self.date, visits=visits, fare=fare)

    @cached_property
    def tariff(self) -> Tariff:
        """The one that the date ran under."""
        return Tariff.model_validate_json(self.meta.get("tariff", b"{}"))

    @cached_property
    def _whole(self) -> Result:
        return result_of(self.records) if self.records else Result.of([], [])

    @cached_property
    def _routes(self) -> list[Route]:
        return [route_of(raw) for name, raw in self.records.items() if name.startswith("vehicle:")]

    @cached_property
    def _vehicles_of(self) -> dict[str | None, set[str]]:
        visiting: dict[str | None, set[str]] = {}
        for route in self._routes:
            for visit in route.visits:
                visiting.setdefault(visit.request, set()).add(route.vehicle)
        return visiting

    @cached_property
    def _newest_versions(self) -> dict[str, int]:
        return {
            name.removeprefix("coalition:"): int(version)
            for name, version in self.meta.items()
            if name.startswith("coalition:")
        }

    @cached_property
    def _all_sheets(self) -> dict[str, FareSheet]:
        return {vehicle: FareSheet.model_validate_json(raw) for vehicle, raw in self.sheets.items()}

    @cached_property
    def _current_sheets(self) -> list[FareSheet]:
        newest = self._newest_versions
        return [s for v, s in self._all_sheets.items() if s.coalition_version == newest.get(v)]

    def _latest_fare(self, request: str) -> VehicleFare | None:
        """While its vehicle's fares are being recomputed, the last one that it was given."""
        if current := fares_by_request(self.tariff, self._current_sheets).get(request):
            return current
        newest_first = sorted(self._all_sheets.values(), key=lambda sheet: -sheet.revision)
        return next((f for s in newest_first for f in s.fares if f.request == request), None)

    def _owner(self, request: str) -> str | None:
        owner = self.meta.get(f"owner:{request}")
        return owner.decode() if owner else None

    def _shows(self, key: Key, request: str, vehicle: str | None) -> bool:
        visiting = self._vehicles_of.get(request, ()) if key.role == "driver" else ()
        return key.sees(self._owner(request), vehicle, *visiting)


def part_of(route: Route, requests: set[str]) -> Route:
    """Only these requests' visits. The distances go too, as they tell of other riders."""
    visits = [visit for visit in route.visits if visit.request in requests]
    return route.model_copy(update={"visits": visits, "distance_m": 0, "rider_distance_m": 0})
