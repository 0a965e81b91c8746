"""An area's standing bookings as the office wrote them: saving, reading and ending."""

import secrets
from typing import NamedTuple

from pydantic_core import from_json, to_json

from konsai.messaging.store import keys, reads
from konsai.messaging.store.commit import Write
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.resolve import resolve_request
from konsai.model.rider import Needs, contact_of
from konsai.model.standing import Standing
from konsai_services.request_ingest import office_commits
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.riders.filling import at_home, rider_of
from konsai_services.request_ingest.riders.records import read_riders
from konsai_services.request_ingest.standing.records import Pattern
from konsai_services.runtime.context import Context

MAX_STANDING = 5_000
_PRIVATE = {"contact", "note"}


class Saved(NamedTuple):
    """A pattern's record, and its contact and note."""

    raw: bytes
    notes: bytes | None

    @property
    def pattern(self) -> Pattern:
        return Pattern.model_validate_json(self.raw)

    @property
    def standing(self) -> Standing:
        """With its contact and note."""
        standing = self.pattern.standing
        request = standing.request.model_copy(update=from_json(self.notes or b"{}"))
        return standing.model_copy(update={"request": request})


class Patterns:
    def __init__(self, context: Context, area: Area) -> None:
        self._context, self._store, self._area = context, context.store, area
        self._key, self._notes_key = keys.STANDING.of(area.id), keys.STANDING_NOTES.of(area.id)

    async def find(self, name: str) -> Saved | None:
        raw, notes = await self._store.together(
            reads.field(self._key, name), reads.field(self._notes_key, name)
        )
        return Saved(raw, notes) if raw else None

    async def get(self, name: str, base: str | None = None) -> Saved:
        """With a `base`, it must still have that version."""
        saved = await self.find(name)
        if saved is None:
            raise ProblemError(404, f"there is no standing booking {name!r}")
        if base not in (None, saved.pattern.version):
            raise ProblemError(412, "someone else has changed the standing booking meanwhile")
        return saved

    async def all(self, rider: str | None = None) -> list[Saved]:
        """In order of id."""
        held, notes = await self._store.together(*map(reads.whole, (self._key, self._notes_key)))
        saved = [Saved(held[name], notes.get(name)) for name in sorted(held)]
        return [s for s in saved if rider is None or s.pattern.standing.request.rider == rider]

    async def contact_of(self, name: str) -> str | None:
        saved = await self.find(name)
        if saved is None:
            return None
        request = saved.standing.request
        riders = await read_riders(self._store, self._area.id, filter(None, [request.rider]))
        return request.contact or next(map(contact_of, riders.values()), None)

    async def check(self, standing: Standing) -> None:
        """Raises InputError unless the first date's request could be asked for."""
        await self._prepared(standing, None)

    async def add(self, standing: Standing) -> bool:
        """False if it is there already. Another with its id is refused."""
        while (old := await self.find(standing.id)) is None:
            if await self._store.count(self._key) >= MAX_STANDING:
                message = f"an area may have at most {MAX_STANDING:,} standing bookings"
                raise InputError(Problem(message))
            if await self._save(standing.id, None, await self._prepared(standing, None)):
                return True
        new = await self._prepared(standing, old)
        if new.standing.model_dump() != old.standing.model_dump():
            raise ProblemError(409, f"another standing booking has the id {standing.id!r}")
        return False

    async def replace(self, standing: Standing, base: str | None) -> None:
        while True:
            old = await self.get(standing.id, base)
            if await self._save(standing.id, old, await self._prepared(standing, old)):
                return

    async def end(self, name: str, base: str | None = None) -> None:
        while not await self._save(name, await self.get(name, base), None):
            continue

    async def _prepared(self, standing: Standing, old: Saved | None) -> Saved:
        request, needs = standing.request, Needs()
        try:
            if request.rider is not None:
                rider = await rider_of(self._store, self._area.id, request.rider)
                request, needs = at_home(request, rider), rider.needs
            resolve_request(self._area, needs.fill(request, self._area))
        except InputError as error:
            problems = (Problem(p.message, f"request.{p.field}") for p in error.problems)
            raise InputError(*problems) from None
        standing.check(self._area)
        private = request.model_dump(include=_PRIVATE, exclude_none=True)
        notes = to_json(private) if private else None
        kept = old.pattern.notes if old and old.notes == notes else None
        public = request.model_copy(update=dict.fromkeys([*_PRIVATE, "placed_at"]))
        pattern = Pattern(
            standing=standing.model_copy(update={"request": public}),
            version=secrets.token_hex(8),
            needs=Needs(**needs.model_dump(exclude_none=True)),
            notes=kept or (secrets.token_hex(8) if notes else None),
        )
        return Saved(pattern.encode(), notes)

    async def _save(self, name: str, old: Saved | None, new: Saved | None) -> bool:
        raw, notes = new or (None, None)
        writes = [Write(self._key, name, raw), Write(self._notes_key, name, notes)]
        guard = Write(self._key, name, old.raw if old else None)
        return await office_commits.commit(self._context, self._area.id, writes, [guard])
