"""Brings a day's records from an older format to the present one, as they are read.

A migration spells out both of its formats, and uses no class that may change after it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from konsai.planning.storage import records
from konsai.planning.storage.records import Record
from konsai.problem.network import Network


class StoredDay(NamedTuple):
    now: int
    requests: list[Record]
    vehicles: list[Record]
    migrated: bool = False
    """If so, every record is to be stored again, so that a day never mixes formats."""
    former: Sequence[Record] = ()


def read_day(network: Network, stored: Mapping[str, bytes]) -> StoredDay:
    now = records.decode(stored[records.DAY])["now"] if records.DAY in stored else 0
    requests, vehicles = (records.decode_all(stored, k) for k in (records.REQUEST, records.VEHICLE))
    day = StoredDay(now, requests, vehicles, former=records.decode_all(stored, records.FORMER))
    oldest = min((record["format"] for record in requests + vehicles), default=records.FORMAT)
    for version in range(oldest, records.FORMAT):
        day = _MIGRATIONS[version](network, day)._replace(migrated=True)
    return day


class _LoggedVisit(NamedTuple):
    """An entry of format 1's log, which mixed what was reported with what was assumed."""

    number: int
    action: str
    stop: str
    time: int
    service: int
    reported: str | None


def _from_format_1(network: Network, day: StoredDay) -> StoredDay:
    """Fields go from positions to names, and each log is taken apart into dispatches and facts."""
    visits: dict[int, Record] = {}
    dropped: dict[int, str | None] = {}
    for record in day.requests:
        booking = record["booking"]
        for i in range(len(booking["terms"]) if booking else 0):
            number, name = booking["first_visit"] + i, record["decision"]["request"]
            visits[number] = {"request": name, "leg": i // 2, "action": _action(i)}
            dropped[number] = dict(booking["dropped"]).get(i // 2)
    logs = [[_LoggedVisit(*entry) for entry in v["progress"]["log"]] for v in day.vehicles]
    skipped_at = {e.number: e.time for log in logs for e in log if e.action == "skipped"}
    requests = [
        record | {"booking": record["booking"] and _booking(record["booking"], skipped_at, day.now)}
        for record in day.requests
    ]
    vehicles = [
        _Vehicle(network, record, log, visits, dropped, day.now).in_format_2()
        for record, log in zip(day.vehicles, logs, strict=True)
    ]
    return StoredDay(day.now, requests, vehicles)


def _action(position: int) -> str:
    return "dropoff" if position % 2 else "pickup"


def _booking(old: Record, skipped_at: dict[int, int], now: int) -> Record:
    names = ("stop", "earliest", "latest", "service", "lag")
    new = {
        "first_number": old["first_visit"],
        "terms": [
            {"action": _action(i), **dict(zip(names, term, strict=True))}
            for i, term in enumerate(old["terms"])
        ],
        "alone": old["alone"],
        "vehicles": old["vehicles"],
        "allowances": [
            {"leg": i // 2, "action": _action(i), "latest": latest, "lag": lag}
            for i, (latest, lag) in old["slack"]
        ],
        "given_up": [{"leg": leg, "at": 0} for leg, why in old["dropped"] if why == "unserved"],
    }
    if legs := sorted(leg for leg, why in old["dropped"] if why == "cancelled"):
        # The time was not kept. It was no later than a visit that the cancellation skipped.
        at = min(now, *(skipped_at.get(old["first_visit"] + 2 * leg, now) for leg in legs))
        new["cancelled"] = {"legs": legs, "at": at}
    if old["narrowing"]:
        cap, windows = old["narrowing"]
        named = [{"earliest": earliest, "latest": latest} for earliest, latest in windows]
        new["first_come"] = {"cap": cap, "windows": named}
    return new


class _Vehicle(NamedTuple):
    network: Network
    old: Record
    log: list[_LoggedVisit]
    visits: dict[int, Record]
    dropped: dict[int, str | None]
    now: int

    def in_format_2(self) -> Record:
        old, progress = self.old, self.old["progress"]
        dispatches = list(self._dispatches())
        # Only the ids of the reports were kept. The facts are what the log shows of them.
        facts = [*self._facts_on_visits(dispatches), *self._facts_on_the_vehicle()]
        reports = [{"id": name, "type": "unknown", "time": 0} for name in progress["reports"]]
        # No report's id can hold a control character, so these clash with none.
        reports += [
            {"id": f"\t{i:05}", "issued": len(dispatches), **fact} for i, fact in enumerate(facts)
        ]
        about = ("checksum", "rung", "exact", "crowded_at")
        return {
            **{name: old[name] for name in ("order", "route", "version", "coalition")},
            "reports": reports,
            "dispatches": dispatches,
            "overtime": progress["overtime"],
            "breaks_put_off": [{"break": i, "latest": t} for i, t in progress["breaks_put_off"]],
            "breaks_waived": progress["breaks_waived"],
            "plan": [{"number": number, "time": time} for number, time in old["plan"]],
            "diagram": old["diagram"] and dict(zip(about, old["diagram"], strict=True)),
        }

    def _dispatches(self) -> Iterator[Record]:
        vehicles = self.network.area.vehicles
        origin = next((v.start for v in vehicles if v.id == self.old["route"]["vehicle"]), "")
        free_at = 0
        for entry in self.log:
            rest = {"request": None, "leg": entry.number, "action": "break"}
            leaves_at = max(free_at, entry.time - self.network.seconds(origin, entry.stop))
            yield {
                "visit": self.visits.get(entry.number, rest),
                "stop": entry.stop,
                "service": entry.service,
                "origin": origin,
                "leaves_at": leaves_at,
                "time": entry.time,
                "called_off": entry.action == "skipped" and not self._nobody_came(entry),
                # The visit that the driver is on the way to awaits its report, like any other.
                "firm": not (entry.reported == "departed" and leaves_at <= self.now <= entry.time),
            }
            origin, free_at = entry.stop, entry.time + entry.service

    def _nobody_came(self, entry: _LoggedVisit) -> bool:
        return entry.reported == "served" and self.dropped[entry.number] in ("no_show", "cancelled")

    def _facts_on_visits(self, dispatches: list[Record]) -> Iterator[dict[str, Any]]:
        previous = 0
        for entry, dispatch in zip(self.log, dispatches, strict=True):
            visit = dispatch["visit"]
            if entry.reported == "departed":
                drive = self.network.seconds(dispatch["origin"], entry.stop)
                yield {
                    "type": "departed",
                    "time": min(self.now, max(previous, entry.time - drive)),
                    **visit,
                }
            elif entry.reported and entry.action != "skipped":
                yield {"type": "served", "time": entry.time, **visit}
            elif entry.reported and not dispatch["called_off"] and visit["action"] == "pickup":
                yield {"type": "no_show", "time": entry.time, **visit}
            previous = entry.time

    def _facts_on_the_vehicle(self) -> Iterator[dict[str, Any]]:
        progress, last = self.old["progress"], self.log[-1] if self.log else None
        after_the_log = last.time + 1 if last else 0
        if progress["broken_down"]:
            yield {"type": "broke_down", "time": max(progress["status_at"], after_the_log)}
            return
        since = max(self.now, after_the_log)
        free_at = max(since, last.time + last.service if last else 0, self._shift_start())
        if progress["held_until"] > free_at:
            yield {"type": "delayed", "time": since, "delay_s": progress["held_until"] - free_at}

    def _shift_start(self) -> int:
        route, area = self.old["route"], self.network.area
        vehicle = next((v for v in area.vehicles if v.id == route["vehicle"]), None)
        return self.network.duty(vehicle, date.fromisoformat(route["date"])).start if vehicle else 0


_MIGRATIONS: dict[int, Callable[[Network, StoredDay], StoredDay]] = {1: _from_format_1}
