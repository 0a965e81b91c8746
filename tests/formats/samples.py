"""A small area and request to vary, and a way to look at refusals."""

import json

import pytest

from konsai.formats.requests.any_file import read_requests_file
from konsai.model.area import Area
from konsai.model.errors import InputError


def van(**changes):
    shift = {"start": "08:00", "end": "18:00"}
    capacity = {"seat": 4, "parcel": 4, "bicycle": 1}
    return {"id": "van", "start": "a", "end": "a", "shift": shift, "capacity": capacity} | changes


def area_fields(**changes):
    links = [{"from": "a", "to": to, "duration_s": 600, "distance_m": 4000} for to in "bc"]
    stops = [
        {"id": "a", "name": "役場前"},
        {"id": "b", "name": "診療所"},
        {"id": "c", "name": "Café"},
    ]
    fields = {"id": "village", "timezone": "Asia/Tokyo", "stops": stops}
    return fields | {"travel": {"links": links}, "vehicles": [van()]} | changes


def area(**changes):
    return Area.parse(area_fields(**changes))


def leg(**changes):
    return {"from": "a", "to": "b", "pickup": {"earliest": "2030-04-01T09:00:00"}} | changes


def request(**changes):
    fields = {"id": "r1", "kind": "passenger", "placed_at": "2030-03-31T12:00:00"}
    return fields | {"legs": [leg()]} | changes


def write(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def write_lines(path, *lines):
    return write(path, "".join((x if isinstance(x, str) else json.dumps(x)) + "\n" for x in lines))


def problems_of(function, *arguments, **options):
    with pytest.raises(InputError) as refusal:
        function(*arguments, **options)
    return refusal.value.problems


def places(problems):
    return [(problem.line, problem.field) for problem in problems]


def read_sheet(path, content, **changes):
    """The requests in a file with this text or these bytes, and its warnings as one text."""
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    read = read_requests_file(path, area(**changes))
    return list(read.lines.values()), "\n".join(read.problems.warning_texts())


def windows(request):
    """Such as ["pickup 04-01 09:00..09:20"], with the date of each window's first time."""
    said = []
    for part in request.legs:
        for name, window in (("pickup", part.pickup), ("dropoff", part.dropoff)):
            if window:
                ends = [f"{end:%H:%M}" if end else "" for end in (window.earliest, window.latest)]
                said.append(f"{name} {window.earliest or window.latest:%m-%d} {'..'.join(ends)}")
    return said
