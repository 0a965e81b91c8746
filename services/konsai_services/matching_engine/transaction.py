"""One change to an area: the days that it opens, and the commit that records what changed."""

import datetime as dt

from konsai.messaging import topics
from konsai.messaging.bus.interface import Message
from konsai.messaging.events import CoalitionChanged, DecisionMade, PlanChanged
from konsai.messaging.store import blobs, keys
from konsai.messaging.store.commit import Commit, Write
from konsai.messaging.store.repository import Store
from konsai.model.result import Decision, Status
from konsai.planning.commands import Command, Outcome
from konsai_services.matching_engine.area_state import REMEMBERED_COMMANDS, AreaState, DateEntry
from konsai_services.matching_engine.open_days import OpenDay, OpenDays
from konsai_services.runtime.day_counts import marking_changed


class Transaction:
    """`state` is a draft; it replaces `before` once the commit is applied."""

    def __init__(self, store: Store, days: OpenDays, before: AreaState, now: int) -> None:
        self.store, self.days, self.before, self.now = store, days, before, now
        self.area = before.id
        # Whether it may assume the usual and guard its commit, rather than read first.
        self.optimistic = False
        self._assumed: list[Write] = []
        self._begin()

    def _begin(self) -> None:
        self.state = self.before.draft()
        self.opened: dict[dt.date, OpenDay] = {}
        self.replanned: set[dt.date] = set()
        self.decided: Status | None = None
        revision = self.before.revision
        guard = Write(keys.HEAD.of(self.area), "revision", b"%d" % revision if revision else None)
        self.commit = Commit(self.area, revision + 1, guards=[guard, *self._assumed])

    def roll_back(self) -> None:
        """Days are changed in place, so those in memory go too."""
        self.days.forget(self.area)
        self._begin()

    def write(self, key: keys.StoreKey, field: str, value: bytes | None) -> None:
        self.commit.writes.append(Write(key, field, value))

    async def read_or_assume_absent(self, *fields: tuple[keys.StoreKey, str]) -> list[bytes | None]:
        """Fields that are nearly always absent. An optimistic transaction saves the trip."""
        if self.optimistic:
            absent = [Write(name, field, None) for name, field in fields]
            self._assumed += absent
            self.commit.guards += absent
            return [None] * len(fields)
        return [await self.store.get(name, field) for name, field in fields]

    async def open(self, date: dt.date) -> OpenDay:
        """The date's day, which from now on exists."""
        if date not in self.opened:
            self.opened[date] = await self.peek(date)
        return self.opened[date]

    async def peek(self, date: dt.date) -> OpenDay:
        """The date's day; one that does not exist is a blank that nothing records."""
        if date in self.opened:
            return self.opened[date]
        if entry := self.state.dates.get(date):
            self.opened[date] = await self.days.stored(self.area, date, entry.definition)
            return self.opened[date]
        return await self.days.blank(self.area, date, self.state.definition)

    async def carry_out(self, opened: OpenDay, command: Command) -> Outcome:
        outcome = await self.days.plan(lambda: opened.day.handle(command, self.now))
        if outcome.worth_a_search:
            self.replanned.add(opened.date)
        return outcome

    def announce(self, opened: OpenDay, decision: Decision) -> None:
        owner = opened.owners.get(decision.request)
        about = {"area": self.area, "date": opened.date, "revision": self.commit.revision}
        made = DecisionMade(**vars(decision) | about, owner=owner)
        self.commit.announce("decision", made, {decision.request: owner} if owner else {})

    def close(self, date: dt.date) -> None:
        """Leave a day's changes out of the commit."""
        self.opened.pop(date, None)
        self.days.forget(self.area, date)

    def finish(self, command: str | None = None) -> Commit:
        """Everything that changed. A transaction that changed nothing keeps the revision."""
        for opened in self.opened.values():
            self._record(opened)
        for name in self.before.blobs() - self.state.blobs():
            self.commit.writes += blobs.erasing(self.area, name)
        if self.commit.writes or self.commit.dead_letters or self.state != self.before:
            self.state.revision = self.commit.revision
            self.commit.writes += self.state.writes_since(self.before)
            if command:
                self.write(keys.COMMANDS.of(self.area), str(self._slot), command.encode())
        return self.commit

    def committed(self, command: str | None = None) -> AreaState:
        if command and self.state.revision != self.before.revision:
            self.state.commands[self._slot] = command
        for opened in self.opened.values():
            self.days.keep(self.area, opened)
        return self.state

    @property
    def _slot(self) -> int:
        return self.commit.revision % REMEMBERED_COMMANDS

    def _record(self, opened: OpenDay) -> None:
        date, changes = opened.date, opened.day.take_changes()
        for kind, fields in ((keys.DAY, changes.records), (keys.DIAGRAMS, changes.diagrams)):
            self.commit.writes += (
                Write(kind.of(self.area, date), *item) for item in fields.items()
            )
        self.commit.writes += (
            Write(keys.DAY.of(self.area, date), k, None) for k in changes.removed
        )
        if changes.records or changes.removed:
            self.commit.writes.append(marking_changed(self.area, date, self.commit.revision))
        opened.diagram_bytes |= {vehicle: len(z) for vehicle, z in changes.diagrams.items()}
        old = self.state.dates.get(date)
        if old is None or old.definition != opened.definition:
            self.write(keys.META.of(self.area, date), "definition", opened.definition.encode())
            tariff = opened.network.area.tariff.model_dump_json().encode()
            self.write(keys.META.of(self.area, date), "tariff", tariff)
        opened_at = old.opened_at if old else self.now
        self.state.dates[date] = DateEntry(
            opened.definition, opened_at, opened.day.next_change_at()
        )

        def owners_of(*requests: str | None) -> dict[str, str]:
            return {r: opened.owners[r] for r in requests if r and r in opened.owners}

        about = {"area": self.area, "date": date, "revision": self.commit.revision}
        for decision in changes.decisions:
            self.announce(opened, decision)
        for route in changes.routes:
            audience = owners_of(*(visit.request for visit in route.visits))
            self.commit.announce("plan", PlanChanged(**vars(route) | about), audience)
        for coalition in changes.coalitions:
            owners = owners_of(*(member.request.id for member in coalition.members))
            changed = CoalitionChanged(
                area=self.area,
                date=date,
                revision=self.commit.revision,
                coalition=coalition,
                owners=owners,
            )
            message = Message(topics.COALITIONS, self.area.encode(), changed.encode())
            self.commit.messages.append(message)
            newest = b"%d" % coalition.version
            self.write(keys.META.of(self.area, date), f"coalition:{coalition.vehicle}", newest)
