"""Which roles may call each route."""

import re

from tests.services.hamlet import DATE

AREA = "/v1/areas/{area}"
_READ_BY_ALL = [
    *("/v1/areas", "/v1/me", "/v1/holidays", "/v1/holidays/{code}"),
    *(AREA + part for part in ("", "/outline", "/clock", "/feed", "/requests/{id}")),
    *(AREA + part for part in ("/days/{date}", "/days/{date}/requests")),
]
# Every other route is the operator's alone.
OPEN_TO = {("GET", path): {"app", "driver"} for path in _READ_BY_ALL} | {
    ("GET", f"{AREA}/requests"): {"app"},
    ("POST", f"{AREA}/requests"): {"app"},
    ("PUT", f"{AREA}/requests/{{id}}"): {"app"},
    ("DELETE", f"{AREA}/requests/{{id}}"): {"app"},
    ("POST", f"{AREA}/availability"): {"app"},
    ("POST", f"{AREA}/journeys"): {"app"},
    ("GET", f"{AREA}/connections"): {"app"},
    ("POST", f"{AREA}/vehicles/{{vehicle}}/reports"): {"driver"},
}


def filled(path, area="hamlet"):
    values = {"area": area, "date": DATE, "vehicle": "van-1", "id": "p1", "kind": "riders"}
    return re.sub(r"{(\w+)}", lambda name: values.get(name[1], "any"), path)
