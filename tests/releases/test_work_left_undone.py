"""Messages that a release had taken, and not yet carried out, are carried out after an upgrade."""

import pytest

from tests.integration.caller import Caller
from tests.integration.waiting import until
from tests.releases import crash, pinned
from tests.releases.command import Konsai
from tests.releases.half_run_day import AREA, DATE

pytestmark = pytest.mark.xdist_group("released-crash")


@pytest.fixture(scope="module", params=pinned.RELEASES)
def office(request, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("crashed")
    konsai = Konsai(KONSAI_DATA=pinned.unpack(request.param, "crashed-folder.tar.xz", scratch))
    with (
        konsai.up("--area", crash.area_file(scratch)) as url,
        Caller(url, crash.OPERATOR_KEY) as caller,
    ):
        # The report passes through two services, so it is the last to be carried out.
        until(lambda: caller.record(AREA, "committed")["visits"][0].get("reported"), "the report")
        yield caller


def test_each_waiting_booking_and_cancellation_is_decided_once_and_priced(office):
    day = office.priced_day(AREA, DATE)
    assert [(decision["request"], decision["status"]) for decision in day["decisions"]] == [
        ("to-cancel", "cancelled"),
        ("committed", "accepted"),
        ("undecided", "accepted"),
    ]
    assert {fare["request"] for fare in day["fares"]} == {"committed", "undecided"}


def test_a_waiting_booking_keeps_its_contact_and_can_be_repeated(office):
    listed = office.settled("GET", f"/areas/{AREA}/days/{DATE}/requests")["requests"]
    contacts = {request["id"]: request.get("contact") for request in listed}
    for body in (crash.COMMITTED, crash.UNDECIDED):
        assert contacts[body["id"]] == body["contact"]
        assert office.patiently("POST", f"/areas/{AREA}/requests", json=body).status_code == 200


def test_an_unchanged_area_file_undoes_neither_a_finished_edit_nor_a_waiting_one(office):
    area = office.settled("GET", f"/areas/{AREA}")
    assert (area.get("closed"), area.get("tariff")) == (crash.CLOSED, crash.LATER_TARIFF)


def test_no_released_message_becomes_a_dead_letter(office):
    assert list(office.settled("GET", "/dead-letters").values()) == [[]]
