"""What a release stored, in each of its three forms, opens whole and carries on."""

from contextlib import contextmanager

import httpx
import pytest

from tests.integration.caller import Caller

# Imported here, the fixture starts a second broker, whose topics hold only the release's messages.
from tests.integration.conftest import brokers  # noqa: F401
from tests.integration.waiting import until
from tests.releases import pinned, surface, topic_dump
from tests.releases.command import Konsai
from tests.releases.half_run_day import (
    AREA,
    DATE,
    LATER_DATE,
    STILL_TO_COME,
    answers,
    at,
    leg,
    request_path,
    ride,
)
from tests.releases.pinned import as_released

_ON_KAFKA = [pytest.mark.integration, pytest.mark.xdist_group("brokers")]
_FORMS = [
    pytest.param((release, form), id=f"{release}-{form}", marks=marks)
    for release in pinned.RELEASES
    for form, marks in [
        ("folder", pytest.mark.xdist_group("released-folder")),
        ("backup", pytest.mark.xdist_group("released-backup")),
        ("topics", _ON_KAFKA),
    ]
]
_LEG_DEFAULTS = {"pickup": None, "dropoff": None, "board_s": 60, "alight_s": 60}
_LEG_DEFAULTS |= {"max_ride_s": None, "min_stay_s": 0}
_COST_DEFAULTS = {"ride": 1.0, "wait": 1, "stay": 0, "satiation_s": None, "discount": 1}


class Opened:
    """Today's Konsai on a release's data. `on_opening` is what it answered before any test ran."""

    def __init__(self, url, release, kafka):
        recorded = pinned.read(release, f"{'kafka' if kafka else 'embedded'}-answers.json.gz")
        self.url, self.release, self.kafka = url, release, kafka
        self.sent, self.released = recorded["sent"], recorded["answers"]
        self.on_opening = answers(url, self.sent)

    @contextmanager
    def caller(self, key):
        with Caller(self.url, self.sent["keys"][key]) as caller:
            yield caller

    def post(self, key, path, body):
        with self.caller(key) as caller:
            return caller.patiently("POST", path, json=body)

    def report(self, vehicle, body):
        with self.caller(vehicle) as driver:
            return driver.post(f"/areas/{AREA}/vehicles/{vehicle}/reports", json=body).json()


@pytest.fixture(scope="module", params=_FORMS)
def opened(request, tmp_path_factory):
    (release, form), scratch = request.param, tmp_path_factory.mktemp("released")
    konsai, kafka = Konsai(KONSAI_DATA=scratch / "data"), None
    if form == "folder":
        pinned.unpack(release, "data-folder.tar.xz", scratch)
    elif form == "backup":
        konsai.run("restore", pinned.FOLDER / release / "konsai.backup")
    else:
        servers = request.getfixturevalue("brokers")
        konsai = Konsai(**servers.variables, KONSAI_DATA=scratch / "data")
        kafka = servers.kafka.address
        topic_dump.load(kafka, pinned.read(release, "topics.json.gz"))
        konsai.run("restore")
    with konsai.up() as url:
        yield Opened(url, release, kafka)


def without_contacts(answer):
    if isinstance(answer, dict):
        return {k: without_contacts(v) for k, v in answer.items() if k not in ("contact", "note")}
    return [*map(without_contacts, answer)] if isinstance(answer, list) else answer


def spelt_out(body):
    unstated = {"load": {"seat" if body["kind"] == "passenger" else "parcel": 1}}
    unstated |= {"contact": None, "note": None}
    costs = _COST_DEFAULTS | body.get("costs", {})
    return unstated | body | {"legs": [_LEG_DEFAULTS | one for one in body["legs"]], "costs": costs}


def test_every_key_reads_what_it_read_from_the_release(opened):
    for key, released in opened.released.items():
        for path, answer in released.items():
            # Contacts and notes are kept off the topics.
            expected = without_contacts(answer) if opened.kafka else answer
            assert as_released(opened.on_opening[key][path], expected) == expected, (key, path)


@pytest.mark.parametrize("written", [dict, spelt_out])
def test_a_repeat_of_an_old_booking_is_200_with_the_same_terms(opened, written):
    for sent in opened.sent["requests"]:
        area, body = sent["area"], sent["body"]
        answer = opened.post(sent["key"], f"/areas/{area}/requests", written(body))
        assert answer.status_code == 200, answer.text
        released = opened.released["office"][request_path(area, body["id"])]
        for term in ("request", "date", "promised", "quote", "reason"):
            assert answer.json().get(term) == released.get(term)


def test_an_old_id_with_another_body_or_owner_is_409(opened):
    for sent in opened.sent["requests"]:
        path, body = f"/areas/{sent['area']}/requests", sent["body"]
        slower = [body["legs"][0] | {"alight_s": 61}, *body["legs"][1:]]
        assert opened.post(sent["key"], path, body | {"legs": slower}).status_code == 409
        assert (
            opened.post("shop" if sent["key"] == "riders" else "riders", path, body).status_code
            == 409
        )


def test_a_repeat_of_an_old_report_is_repeated(opened):
    for sent in opened.sent["reports"]:
        assert opened.report(sent["vehicle"], sent["body"])["status"] == "repeated", sent


def test_an_area_sent_again_keeps_its_version(opened):
    with opened.caller("office") as office:
        for area, definition in opened.sent["areas"].items():
            etag = f'"{opened.released["office"][f"/areas/{area}/outline"]["version"]}"'
            answer = office.patiently(
                "PUT", f"/areas/{area}", json=definition, headers={"If-Match": etag}
            )
            assert (answer.status_code, answer.headers.get("ETag")) == (200, etag)


def test_the_day_carries_on_to_its_end(opened):
    def report(vehicle, kind, clock, **more):
        body = {"id": f"{kind}-{clock}", "type": kind, "time": at(clock), **more}
        assert opened.report(vehicle, body)["status"] in ("applied", "pending")

    def states(request):
        return [one["state"] for one in office.record(AREA, request)["legs"]]

    with opened.caller("office") as office, opened.caller("riders") as app:
        report("van-2", "served", "10:36", request="awaited", leg=0, action="pickup")
        until(lambda: states("awaited") == ["aboard"], "the parcel to be aboard")
        report("van-3", "resumed", "10:40")
        until(lambda: states("stranded") != ["unserved"], "the rider to be taken on")
        assert app.book(AREA, ride("new", leg("store", "clinic", "15:00-16:30")))["vehicle"]
        assert app.settled("DELETE", request_path(AREA, "shopper"))["status"] == "cancelled"
        app.book(AREA, STILL_TO_COME)
        assert app.record(AREA, STILL_TO_COME["id"])["status"] == "cancelled"

        for area in opened.sent["areas"]:
            office.move_clock(area, at("23:00", LATER_DATE))
            for date in opened.released["office"][f"/areas/{area}/clock"]["dates"]:
                released = opened.released["office"][f"/areas/{area}/days/{date}"]
                assert_ends_as_promised(released, office.priced_day(area, date))
        assert states("new") == ["done"]
        assert [d["request"] for d in office.day(AREA, DATE)["decisions"]].count("new") == 1


def assert_ends_as_promised(released, ended):
    decisions = {decision["request"]: decision for decision in ended["decisions"]}
    fares = {fare["request"]: fare["fare"] for fare in ended["fares"]}
    for before in released["decisions"]:
        after = decisions[before["request"]]
        assert (after.get("promised"), after.get("quote")) == (
            before.get("promised"),
            before.get("quote"),
        )
        for was, now in zip(before.get("legs", ()), after.get("legs", ()), strict=True):
            if was["state"] in ("done", "cancelled", "no_show"):
                assert now == now | was
            elif after["status"] == "accepted":
                assert now["state"] == "done"
                assert 0 < fares[before["request"]] <= before["quote"]
    assert served(released) <= served(ended)


def served(day):
    return {
        (route["vehicle"], visit.get("request"), visit["action"], visit["time"])
        for route in day["routes"]
        for visit in route["visits"]
        if visit.get("reported") == "served"
    }


def test_every_released_route_topic_and_consumer_group_is_still_there(opened):
    released = pinned.read(opened.release, "surface.json")
    openapi = httpx.get(f"{opened.url}/openapi.json", trust_env=False).json()
    assert set(released["routes"]) - set(surface.routes(openapi)) == set()
    if opened.kafka:
        assert set(released["kafka"]) - set(topic_dump.names_in_use(opened.kafka)) == set()
