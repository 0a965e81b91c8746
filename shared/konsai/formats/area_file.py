"""An area as a JSON file."""

import json
from pathlib import Path

from konsai.formats.json_text import decode_json, place_in_json
from konsai.formats.tables.text_file import read_text
from konsai.model.area import Area
from konsai.model.errors import InputError
from konsai.model.limits import MAX_AREA_BYTES


def load_area(path: str | Path) -> Area:
    """Read an area. InputError names the file, line and field of each fault."""
    text = read_text(path, MAX_AREA_BYTES)
    try:
        return Area.parse(decode_json(text))
    except InputError as error:
        raise place_in_json(error, text, str(path)) from None


def place_in_area_file(error: InputError, path: str | Path) -> InputError:
    """Give the file and line to faults found later in an area that `load_area` read."""
    try:
        text = read_text(path, MAX_AREA_BYTES) if Path(path).is_file() else ""
        decode_json(text)
    except InputError:
        # It was a pipe, or has changed since.
        return error.at(str(path))
    return place_in_json(error, text, str(path))


def area_text(area: Area) -> str:
    """JSON for people to edit: settings first, then a line for each stop, trip and row."""
    fields = area.model_dump(mode="json", exclude_unset=True, exclude={"travel", "roads"})
    for long in ("stops", "timetable"):
        if long in fields:
            fields[long] = fields.pop(long)
    fields["travel"] = area.travel.model_dump(mode="json", exclude_unset=True)
    if area.roads:
        fields["roads"] = area.roads.model_dump(mode="json")
    return _laid_out(fields, "") + "\n"


def _laid_out(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and any(isinstance(part, list) for part in value.values()):
        lines = [f'{inner}"{key}": {_laid_out(part, inner)}' for key, part in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        separators = (",", ":") if isinstance(value[0], list) else None
        lines = [inner + json.dumps(v, ensure_ascii=False, separators=separators) for v in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
