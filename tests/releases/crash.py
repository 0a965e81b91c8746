"""A release whose engine dies between a commit and its events, while calls keep coming."""

import json

import redis

from konsai_services.embedded.valkey import EmbeddedValkey
from tests.integration.caller import Caller
from tests.releases.command import Konsai
from tests.releases.half_run_day import AREA, VANS, area_with, at, leg, request_path, ride

OPERATOR_KEY = "the-operator-key-of-the-crashed-release"
CLOSED, LATER_TARIFF = ["2030-05-03"], {"minimum": 300}
COMMITTED = ride("committed", leg("farm", "clinic", "09:00-09:20"), contact="000-0007")
UNDECIDED = ride("undecided", leg("store", "station", "14:00-14:20"), contact="000-0008")
_TO_CANCEL = ride("to-cancel", leg("hill", "store", "15:00-15:30"))


def area_file(folder):
    file = folder / "area.json"
    file.write_text(json.dumps(area_with(AREA, VANS[:1], step_s=60)))
    return file


def leave_work_undone(command, scratch):
    """Fill `scratch`/crashed with one waiting message of each kind."""
    data, area = scratch / "crashed", f"/areas/{AREA}"
    variables = {"KONSAI_DATA": data, "KONSAI_OPERATOR_KEY": OPERATOR_KEY}
    konsai = Konsai([command], **variables)
    with konsai.up("--area", area_file(scratch)) as url, Caller(url, OPERATOR_KEY) as office:
        office.settled("PATCH", area, json={"closed": CLOSED})
        office.book(AREA, _TO_CANCEL | {"placed_at": at("07:00")})

    with EmbeddedValkey(data) as valkey:
        variables |= {"KONSAI_REDIS": valkey.url, "KONSAI_DECISION_WAIT_S": 1}
        konsai = Konsai([command], **variables, KONSAI_CUT_AT="after_commit")
        with (
            konsai.serving("serve", "matching-engine"),
            konsai.serving("serve", "request-ingest") as url,
            Caller(url, OPERATOR_KEY) as office,
        ):
            office.post(f"{area}/requests", json=COMMITTED).raise_for_status()
            served = {"id": "1", "type": "served", "time": at("09:05"), "request": "committed"}
            waiting = [
                office.post(f"{area}/requests", json=UNDECIDED),
                office.delete(request_path(AREA, "to-cancel")),
                office.patch(area, json={"tariff": LATER_TARIFF}),
                office.put(f"{area}/clock", json={"now": at("08:00")}),
                office.post(f"{area}/vehicles/van-1/reports", json=served),
            ]
            assert {answer.status_code for answer in waiting} == {202}
        # A waiting edit expires after a week, and the fixture has to last for ever.
        with redis.Redis.from_url(valkey.url) as store:
            for key in store.scan_iter():
                store.persist(key)
