"""Kirisawa, an invented mountain village, one day of its bookings, and some sample riders."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import TypeVar, cast

from pydantic import BaseModel

from konsai.formats.area_file import load_area
from konsai.formats.requests.any_file import Line, load_requests
from konsai.model.area import Area
from konsai.model.base import Input
from konsai.model.rider import Rider
from konsai.model.standing import Standing

AREA = Path(__file__).with_name("area.json")
REQUESTS = Path(__file__).with_name("requests.jsonl")
DATE = date(2030, 4, 1)

_Part = TypeVar("_Part")


def load_village() -> Area:
    return load_area(AREA)


def lines_on(day: date) -> list[Line]:
    """The example's lines with every time moved to `day`. Its vans run all week."""
    return [_moved(line, day - DATE) for line in load_requests(REQUESTS, load_village())]


class Office(Input):
    """`rider_of` gives some of the day's requests a rider."""

    riders: list[Rider]
    rider_of: dict[str, str]
    standing: Standing


def office_from(day: date) -> Office:
    """The sample riders, with a standing booking that begins on `day`."""
    office = Office.model_validate_json(Path(__file__).with_name("office.json").read_bytes())
    return _moved(office, day - DATE)


def _moved(part: _Part, by: timedelta) -> _Part:
    if isinstance(part, datetime):
        return cast(_Part, part + by)
    if isinstance(part, list):
        return cast(_Part, [_moved(item, by) for item in part])
    if isinstance(part, BaseModel):
        fields = {name: _moved(getattr(part, name), by) for name in part.model_fields_set}
        return part.model_copy(update=fields)
    return part
