"""A sheet of bookings. A row is booked once, however often it is sent."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import count

from konsai.formats.requests.request_rows import RequestRows
from konsai.formats.tables.sheet import Source
from konsai.formats.tables.table import Table
from konsai.formats.wording import Phrase
from konsai.model.errors import InputError
from konsai.model.limits import MAX_YEARS_AHEAD
from konsai.model.request import Request
from konsai.model.rider import Rider
from konsai_services.request_ingest import booking_service
from konsai_services.request_ingest.area_time import today_in
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.request_ingest.riders.register import Riders
from konsai_services.request_ingest.riders.spelling import searchable
from konsai_services.request_ingest.uploads.booked import Booked
from konsai_services.request_ingest.uploads.same_booking import (
    Held,
    Whose,
    Wish,
    match_rows,
    numbered,
    trip_id,
)
from konsai_services.request_ingest.uploads.upload import Upload

BOOKING_TIME_S = 4
"""After this long a call answers, and the rest of the sheet waits for the next."""

_UNKNOWN_RIDER = Phrase(
    "is not the id of a registered rider; if it is a name, take the column as name",
    "登録されていない利用者番号です。氏名であれば、この列を「氏名」として読んでください",
)
_FAR_AHEAD = Phrase(
    f"is more than {MAX_YEARS_AHEAD} years ahead; check the year",
    f"{MAX_YEARS_AHEAD} 年より先の日付です。年を確かめてください",
)
_RIDERS_WHEELCHAIR = Phrase(
    "the rider is registered with a wheelchair, but this row has none",
    "車いすの登録がある利用者ですが、この行は車いすなしです",
)


class BookingsUpload(Upload[Request]):
    def rows(self, source: Source) -> tuple[Table, Iterable[tuple[int, Request]]]:
        self._rows = RequestRows(source, self.area, self.problems, self.sent.columns)
        return self._rows.table, self._rows

    @property
    def notes(self) -> Mapping[str, str]:
        return self._rows.notes

    @cached_property
    def _booked(self) -> Booked:
        return Booked(self.backend.store, self.area.id)

    async def compare(self) -> None:
        self._refuse_repeated_ids()
        riders = await Riders(self.backend.store, self.area).all()
        wishes = await asyncio.to_thread(self._wishes, riders)
        await self._give_ids(wishes)
        held = await self._booked.held([entry.item.id for entry in self.entries.values()])
        await asyncio.to_thread(self._give_states, wishes, {r.id: r for r in riders}, held)
        decisions = await self._booked.decisions(held)
        for entry in self.in_state("same", "differs").values():
            entry.decision = decisions.get(entry.item.id)
        await self._warn_of_bookings_not_in_the_sheet()

    async def take(self) -> None:
        ends = time.monotonic() + BOOKING_TIME_S
        for line, entry in self.in_state("new").items():
            try:
                answered = await booking_service.book(self.backend, self.outline, entry.item)
            except (InputError, ProblemError) as error:
                if isinstance(error, ProblemError) and error.status not in (409, 422):
                    raise
                self.refuse(line, None, str(error))
                continue
            entry.state = "pending" if answered.decision is None else "done"
            entry.decision = answered.decision
            if answered.decision is None or time.monotonic() > ends:
                return

    def _refuse_repeated_ids(self) -> None:
        first: dict[str, int] = {}
        for line, entry in self.entries.items():
            given = line not in self._rows.without_id
            if given and first.setdefault(entry.item.id, line) != line:
                self.refuse(line, "id", self.problems.repeated(entry.item.id, first[entry.item.id]))

    def _wishes(self, riders: Sequence[Rider]) -> dict[int, Wish]:
        """A row is a rider's if its contact is their name, or name and number, and no other's."""
        by_contact: dict[str, list[str]] = defaultdict(list)
        for rider in riders:
            for spelling in {searchable(rider.name), searchable(rider.contact)} - {""}:
                by_contact[spelling].append(rider.id)
        wishes = {}
        for line, entry in self.in_state("new").items():
            written, namesakes = entry.item, by_contact[searchable(entry.item.contact or "")]
            if written.rider is None and len(namesakes) == 1:
                entry.item = written.model_copy(update={"rider": namesakes[0]})
            wishes[line] = Wish(written, entry.item)
        return wishes

    async def _give_ids(self, wishes: Mapping[int, Wish]) -> None:
        trips: dict[str, dict[int, Wish]] = defaultdict(dict)
        for line, wish in wishes.items():
            if line in self._rows.without_id:
                trips[trip_id(wish.written)][line] = wish

        def give(held_for: Mapping[str, Mapping[str, Held]]) -> None:
            for trip, held in held_for.items():
                matched, free = match_rows(trips[trip], held), _free_ids(trip, held)
                for line in trips[trip]:
                    entry, booking = self.entries[line], matched.get(line) or next(free)
                    entry.item = entry.item.model_copy(update={"id": booking})

        await asyncio.to_thread(give, await self._booked.of_trips(trips))

    def _give_states(
        self, wishes: Mapping[int, Wish], riders: Mapping[str, Rider], held: Mapping[str, Held]
    ) -> None:
        today = today_in(self.backend.context, self.outline)
        for line, entry in self.in_state("new").items():
            request, day = entry.item, self.area.service_date(entry.item.first_time)
            if booking := held.get(request.id):
                entry.state = (
                    "same" if wishes[line].is_booked_as(request.id, booking) else "differs"
                )
            elif today and day < today:
                entry.state = "past"
            elif today and (day - today).days > MAX_YEARS_AHEAD * 365:
                self.refuse(line, None, _FAR_AHEAD)
            elif request.rider and request.rider not in riders:
                self.refuse(line, "rider", _UNKNOWN_RIDER)
            elif request.rider and _lacks_wheelchair(request, riders[request.rider]):
                self.problems.warn(line, None, _RIDERS_WHEELCHAIR)

    async def _warn_of_bookings_not_in_the_sheet(self) -> None:
        """A row whose time was changed is a new booking, and leaves the old one standing."""
        in_sheet = {entry.item.id for entry in self.entries.values()}
        lines_of: dict[date, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for line, entry in self.in_state("new").items():
            if person := Whose(entry.item.contact).person:
                lines_of[self.area.service_date(entry.item.first_time)][person].append(line)
        for day, people in lines_of.items():
            others = await self._booked.held(list(await self._booked.ids_on(day) - in_sheet))
            theirs = {id: held for id, held in others.items() if held.whose.person in people}
            for id, decision in (await self._booked.decisions(theirs)).items():
                for line in people[theirs[id].whose.person]:
                    if decision["status"] == "accepted":
                        self.problems.warn(line, None, _also_has(id))


def _also_has(booking: str) -> Phrase:
    return Phrase(
        f"this person has another booking that day, {booking}, which is not in the sheet; "
        "if the row replaces it, cancel that one",
        f"この方には、表にない同じ日の予約 {booking} があります。"
        "この行がその変更であれば、元の予約を取り消してください",
    )


def _free_ids(trip: str, held: Mapping[str, Held]) -> Iterator[str]:
    return (id for number in count(1) if (id := numbered(trip, number)) not in held)


def _lacks_wheelchair(request: Request, rider: Rider) -> bool:
    needed = request.kind == "passenger" and (rider.load or {}).get("wheelchair")
    return bool(needed and request.load and not request.load.get("wheelchair"))
