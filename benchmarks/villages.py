"""Village days that anyone can repeat: a season's population on the stops of a public bus feed."""

import json
import warnings
from pathlib import Path

from benchmarks.days import Demand, ready_day
from konsai import Area, Request
from konsai.formats.area_file import area_text
from konsai.formats.importers.gtfs import read_gtfs
from konsai.formats.importers.new_area import ImportOptions
from konsai.problem.network import Network
from konsai.season.behaviour import Behaviour
from konsai.season.dates import first_date, service_dates
from konsai.season.places import places_of
from konsai.season.population import Population
from konsai.season.setups import Setup

FEEDS = {
    "nanmoku": "data/gtfs_jp_rural/gtfs.1037.nanmokumura_com.zip",
    "asahi": "data/gtfs_jp_rural/town_asahi_gtfs.zip",
}
_PLAIN = "-plain"
# On average 43 passengers and 21 parcels.
_PEOPLE, _BEHAVIOUR = 300, Behaviour(trips=1, parcels=0.5, will=1)


def feed_area(feed: Path, *, timetable: bool = False) -> Area:
    """As `konsai import gtfs` writes it."""
    with warnings.catch_warnings(action="ignore"):
        return read_gtfs([feed], ImportOptions(timetable=timetable)).area


def village_day(feed: Path, seed: int, *, vans: int = 3, plain: bool = False) -> Demand:
    """Without reserves, which a benchmark turns on where it wants them.

    A plain day has single legs, booked ahead, and no promises, as other solvers need.
    """
    settings = {"travel_spread": 0, "idle": "stay"} | ({"promise_s": None} if plain else {})
    area = Setup(vans).applied_to(feed_area(feed)).model_copy(update=settings)
    behaviour = _BEHAVIOUR.changed({"round_trips": 0, "same_day": 0} if plain else {})
    network, (on,) = Network(area), service_dates(area, first_date(area), 1)
    population = Population(network, places_of(network, {}), _PEOPLE, behaviour, seed)
    return Demand(f"{area.id} {seed}", area, list(population.first_requests(on)))


def has_village(folder: Path, name: str) -> bool:
    return (folder / "days" / name).is_dir() or _feed(folder, name).exists()


def village(folder: Path, name: str) -> Demand:
    """The folder's ready-made day of that name, or else one from the village's feed."""
    if (folder / "days" / name).is_dir():
        return ready_day(folder, name)
    if not has_village(folder, name):
        raise SystemExit(f"{_feed(folder, name)} is not there; see docs/benchmarks.md")
    return village_day(_feed(folder, name), 0, plain=name.endswith(_PLAIN))._replace(name=name)


def village_files(folder: Path, name: str, scratch: Path) -> Path:
    """A folder with that day's `area.json` and `requests.jsonl`. It may be `scratch`."""
    if (ready := folder / "days" / name).is_dir():
        return ready
    demand = village(folder, name)
    (scratch / "area.json").write_text(area_text(demand.area), encoding="utf-8")
    (scratch / "requests.jsonl").write_text("".join(map(_line, demand.requests)), encoding="utf-8")
    return scratch


def _feed(folder: Path, name: str) -> Path:
    return folder / FEEDS[name.removesuffix(_PLAIN)]


def _line(request: Request) -> str:
    return json.dumps(request.model_dump(mode="json", exclude_defaults=True)) + "\n"
