"""A sheet of riders. A row is known again by its id, or else by its name and telephone number."""

from collections.abc import Iterable

from konsai.formats.importers.rider_rows import RiderRows
from konsai.formats.tables.sheet import Source
from konsai.formats.tables.table import Table
from konsai.formats.wording import Phrase
from konsai.model.rider import Rider
from konsai_services.request_ingest.riders.register import Riders
from konsai_services.request_ingest.riders.spelling import searchable
from konsai_services.request_ingest.uploads.report import State
from konsai_services.request_ingest.uploads.upload import Upload

_STATE_OF: dict[str, State] = {"added": "new", "updated": "update", "unchanged": "same"}
_NAMESAKE = Phrase(
    "a rider of this name is registered already; this one is added beside them",
    "同じ氏名の利用者がすでに登録されています。別の方として追加します",
)
_RENAMES = Phrase(
    "this id is registered under another name, which the row replaces",
    "この番号は別の氏名で登録されています。この行の氏名に変わります",
)


class RidersUpload(Upload[Rider]):
    def rows(self, source: Source) -> tuple[Table, Iterable[tuple[int, Rider]]]:
        rows = RiderRows(source, self.area, self.problems, self.sent.columns)
        return rows.table, rows

    async def compare(self) -> None:
        self._refuse_repeats()
        register, entries = Riders(self.backend.store, self.area), self.in_state("new")
        name_of = {rider.id: searchable(rider.name) for rider in await register.all()}
        names = set(name_of.values())
        outcomes = await register.foresee([entry.item for entry in entries.values()])
        for (line, entry), (rider, outcome) in zip(entries.items(), outcomes, strict=True):
            entry.state = _STATE_OF[outcome]
            if outcome == "added" and searchable(rider.name) in names:
                self.problems.warn(line, None, _NAMESAKE)
            elif outcome == "updated" and name_of.get(rider.id) != searchable(rider.name):
                self.problems.warn(line, None, _RENAMES)

    async def take(self) -> None:
        entries = self.in_state("new", "update").values()
        register = Riders(self.backend.store, self.area)
        registered = await register.register_all([entry.item for entry in entries])
        for entry, (rider, _) in zip(entries, registered, strict=True):
            entry.item, entry.state = entry.item.model_copy(update={"id": rider.id}), "done"

    def _refuse_repeats(self) -> None:
        """The register would take the second of two for an edit of the first."""
        first: dict[object, int] = {}
        for line, entry in self.entries.items():
            rider = entry.item
            person = searchable(rider.name), searchable(rider.phone or "")
            has_id = "id" in rider.model_fields_set
            if (earlier := first.setdefault(rider.id if has_id else person, line)) != line:
                message = self.problems.repeated(rider.id if has_id else rider.name, earlier)
                advice = Phrase(
                    "; if they are two, give each an id",
                    "。別の方であれば、別の番号を付けてください",
                )
                self.refuse(line, "id" if has_id else "name", message + advice)
            first.setdefault(person, line)
