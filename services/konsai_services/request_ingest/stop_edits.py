"""Changes to an area's stops, as functions of its JSON for `change_area`."""

from collections.abc import Sequence

from konsai.formats.new_stops import editing
from konsai.model.area import Area
from konsai.model.errors import InputError, Problem
from konsai.model.travel import Stop
from konsai_services.request_ingest.problems import ProblemError
from konsai_services.runtime.house_names import Fields


def adding(
    stops: Sequence[Stop],
    fields: Fields,
    warn: editing.Warn = lambda _: None,
    *,
    by_van: bool = True,
) -> Fields:
    """A stop that is there already, just as it is given, is passed over."""
    area, new = Area.parse(fields), []
    for stop in stops:
        held = area.stop_index.get(area.stop_of_pole.get(stop.id, stop.id))
        if held is None:
            new.append(stop)
        elif area.stops[held].model_dump() != stop.model_dump():
            raise ProblemError(409, f"another stop has the id {stop.id!r}")
    if not new:
        return fields
    area = editing.add_stops(area, new, warn) if by_van else editing.add_roadless_stops(area, new)
    return _with_stops_of(area, fields)


def changing(stop_id: str, changes: Fields, fields: Fields) -> Fields:
    """A house that is moved gets new travel times. Any other stop keeps those that it was given."""
    at = _index(stop_id, fields)
    if changes.get("id", stop_id) != stop_id:
        raise InputError(Problem("cannot change, since bookings name the stop by it", "id"))
    old = fields["stops"][at]
    new = {name: value for name, value in old.items() if name not in changes}
    new |= {name: value for name, value in changes.items() if value is not None}
    stop = Stop.parse(new)
    position = old.get("lat"), old.get("lon")
    if stop.house and None not in position and position != (stop.lat, stop.lon):
        return _with_stops_of(editing.move_stop(Area.parse(fields), stop), fields)
    return fields | {"stops": [*fields["stops"][:at], new, *fields["stops"][at + 1 :]]}


def removing(stop_id: str, fields: Fields) -> Fields:
    _index(stop_id, fields)
    try:
        return _with_stops_of(editing.remove_stop(Area.parse(fields), stop_id), fields)
    except InputError as error:
        raise ProblemError(409, str(error)) from None


def _index(stop_id: str, fields: Fields) -> int:
    for at, stop in enumerate(fields["stops"]):
        if stop["id"] == stop_id:
            return at
    raise ProblemError(404, f"there is no stop {stop_id!r}")


def _with_stops_of(area: Area, fields: Fields) -> Fields:
    return fields | area.model_dump(mode="json", exclude_unset=True, include={"stops", "travel"})
