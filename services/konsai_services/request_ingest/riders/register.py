"""An area's riders: adding, editing and finding them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from konsai.messaging.store import keys
from konsai.messaging.store.applying import Change, apply_all
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.repository import Store
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.limits import MAX_PROBLEMS
from konsai.model.rider import Rider
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.riders import records
from konsai_services.request_ingest.riders.records import RiderRecord
from konsai_services.request_ingest.riders.search import best_first
from konsai_services.request_ingest.riders.spelling import searchable

MAX_RIDERS = 20_000


class Registered(NamedTuple):
    rider: RiderRecord
    outcome: Literal["added", "updated", "unchanged"]


class Riders:
    def __init__(self, store: Store, area: Area) -> None:
        self._store, self._area, self._key = store, area, keys.RIDERS.of(area.id)

    async def get(self, rider_id: str) -> RiderRecord:
        return records.decode(await self._held(rider_id))

    async def search(self, query: str, limit: int | None) -> tuple[list[dict[str, Any]], int]:
        """The best matches as JSON, and how many there are in all."""
        held = await self._store.whole(self._key)
        found = best_first(held, query)
        return [records.fields_of(held[rider]) for rider in found[:limit]], len(found)

    async def all(self) -> list[RiderRecord]:
        return [records.decode(raw) for raw in (await self._store.whole(self._key)).values()]

    async def add(self, rider: Rider) -> Registered:
        """The same rider again changes nothing, and another with that id is refused."""
        record = records.new_version(self._checked(rider))
        while (held := await self._store.get(self._key, rider.id)) is None:
            _refuse_too_many(await self._store.count(self._key) + 1)
            if await self._replace({}, [record]):
                return Registered(record, "added")
        if not _same(old := records.decode(held), record):
            raise ProblemError(409, f"another rider has the id {rider.id!r}")
        return Registered(old, "unchanged")

    async def edit(
        self, rider_id: str, changes: Mapping[str, Any], base: str | None
    ) -> RiderRecord:
        """Null takes a field away. With a `base`, the record must still have that version."""
        if changes.get("id", rider_id) != rider_id:
            raise InputError(Problem("cannot be changed", "id"))
        while True:
            held = await self._held(rider_id)
            old = records.decode(held)
            require_version(old, base)
            record = self._merged(old, changes)
            if record is old or await self._replace({rider_id: held}, [record]):
                return record

    async def register_all(self, riders: Sequence[Rider]) -> list[Registered]:
        """Adds or updates them, all or none. An update keeps the fields that it leaves out.

        One without an id of its own is known by name and telephone number, so the same sheet
        twice adds nobody.
        """
        while True:
            held = await self._store.whole(self._key)
            outcomes = self._outcomes(held, riders)
            changed = {r.id: r for r, outcome in outcomes if outcome != "unchanged"}
            _refuse_too_many(len(held.keys() | changed))
            if await self._replace(held, list(changed.values())):
                return outcomes

    async def foresee(self, riders: Sequence[Rider]) -> list[Registered]:
        """What `register_all` would do now."""
        return self._outcomes(await self._store.whole(self._key), riders)

    def _outcomes(self, held: Mapping[str, bytes], riders: Sequence[Rider]) -> list[Registered]:
        known = {rider_id: records.decode(raw) for rider_id, raw in held.items()}
        id_of = {_person(record): record.id for record in known.values()}
        outcomes: list[Registered] = []
        problems: list[Problem] = []
        for index, rider in enumerate(riders):
            has_id = "id" in rider.model_fields_set
            old = known.get(rider.id if has_id else id_of.get(_person(rider), ""))
            try:
                if old is None:
                    outcome = Registered(records.new_version(self._checked(rider)), "added")
                else:
                    new = self._merged(old, rider.model_dump(exclude={"id"}, exclude_none=True))
                    outcome = Registered(new, "unchanged" if new is old else "updated")
            except InputError as error:
                problems += (replace(p, field=f"riders[{index}].{p.field}") for p in error.problems)
                continue
            known[outcome.rider.id] = outcome.rider
            id_of[_person(rider)] = outcome.rider.id
            outcomes.append(outcome)
        if problems:
            raise InputError(*problems[:MAX_PROBLEMS])
        return outcomes

    def _merged(self, old: RiderRecord, changes: Mapping[str, Any]) -> RiderRecord:
        """`old` itself, if nothing changes."""
        new = Rider.parse(old.model_dump(exclude={"version"}) | dict(changes))
        record = records.new_version(self._checked(new, old))
        return old if _same(old, record) else record

    def _checked(self, rider: Rider, old: Rider | None = None) -> Rider:
        """What an edit leaves as it was is not checked: the area may have changed since."""
        home = rider.home and self._area.stop_of_pole.get(rider.home, rider.home)
        rider = rider.model_copy(update={"home": home})
        problems = [
            problem
            for problem in self._problems(rider)
            if old is None
            or getattr(old, problem.field or "") != getattr(rider, problem.field or "")
        ]
        if problems:
            raise InputError(*problems)
        return rider

    def _problems(self, rider: Rider) -> Iterator[Problem]:
        if rider.home and rider.home not in self._area.stop_index:
            yield Problem(self._area.unknown_stop(rider.home), "home")
        prices = self._area.tariff.list
        if rider.category and prices and not prices.has_category(rider.category):
            yield Problem(prices.unknown_category(rider.category), "category")

    async def _held(self, rider_id: str) -> bytes:
        held = await self._store.get(self._key, rider_id)
        if held is None:
            raise ProblemError(404, f"there is no rider {rider_id!r}")
        return held

    async def _replace(self, held: Mapping[str, bytes], new: Sequence[RiderRecord]) -> bool:
        """False if one of them is no longer as it was `held`. No topic has a copy to keep."""
        guards = [Write(self._key, record.id, held.get(record.id)) for record in new]
        writes = [Write(self._key, record.id, records.encode(record)) for record in new]
        change = Change(Commit(self._area.id, 0, guards, writes))
        return all(await apply_all(self._store.client, [change]))


def require_version(record: RiderRecord, base: str | None) -> None:
    if base not in (None, record.version):
        raise ProblemError(412, "someone else has changed the rider meanwhile")


def _same(one: RiderRecord, other: RiderRecord) -> bool:
    return vars(one) | {"version": ""} == vars(other) | {"version": ""}


def _person(rider: Rider) -> tuple[str, str]:
    return searchable(rider.name), searchable(rider.phone or "")


def _refuse_too_many(count: int) -> None:
    if count > MAX_RIDERS:
        raise InputError(Problem(f"an area may have at most {MAX_RIDERS:,} riders"))
