"""A request keeps its digest for ever, whatever fields its models gain."""

import copy
from functools import reduce
from operator import getitem

import pytest
from pydantic import Field, create_model

from konsai.messaging.digest import request_digest
from konsai.model.base import Input
from konsai.model.request import Costs, Leg, Request, Window

LEG = {"from": "farm", "to": "clinic", "pickup": {"earliest": "2030-04-01T09:00"}}
RIDE = {"id": "ann", "kind": "passenger", "legs": [LEG]}
FULL = {
    "id": "湯治/1",
    "kind": "passenger",
    "legs": [
        {
            "from": "farm",
            "to": "onsen",
            "pickup": {"earliest": "2030-04-01T09:00+09:00", "latest": "2030-04-01T00:30:00.5Z"},
            "dropoff": {"latest": "2030-04-01T24:00"},
            "board_s": 120,
            "alight_s": 0,
            "max_ride_s": 3000,
            "min_stay_s": 60,
        },
        {"from": "onsen", "to": "farm"},
    ],
    "load": {"wheelchair": 1, "seat": 2},
    "costs": {"ride": 2, "wait": 0.5, "stay": -1, "satiation_s": 3600, "discount": 0.99},
    "contact": "000-0000",
    "note": "Ring twice",
}
# As release 9263f09 computed them. Bookings are stored with these, so they can never change.
RELEASED = [
    (RIDE, "e4cd802b320bed435d84cc0d2503fc50"),
    (RIDE | {"kind": "parcel"}, "b61afc1ca8f7758c39777cc9892a72f6"),
    (
        RIDE | {"costs": {"ride": 0, "satiation_s": 0}, "note": ""},
        "d330c4e7d3cca4cab905851d3d91ebb0",
    ),
    (FULL, "804758c102f8f17acee0bef61d0218e2"),
]


class Connection(Input):
    trip: str


def later_request_model(connection=Connection):
    """`Request` as a later release might have it, with new fields at every level."""
    new = {
        "flag": (bool, False),
        "margin_s": (int, 300),
        "party": (dict[str, int], Field(default_factory=dict)),
        "connects": (connection | None, None),
    }
    window = create_model("Window", __base__=Window, **new)
    windows = dict.fromkeys(("pickup", "dropoff"), (window | None, None))
    leg = create_model("Leg", __base__=Leg, **windows, **new)
    costs = create_model("Costs", __base__=Costs, **new)
    nested = {"legs": (list[leg], ...), "costs": (costs, costs())}
    return create_model("Request", __base__=Request, **nested, **new)


LaterRequest = later_request_model()
LEVELS = [(), ("legs", 0), ("legs", 0, "pickup"), ("legs", 0, "dropoff"), ("costs",)]


def digest_of(body, model=Request):
    return request_digest(model.parse(body))


def changed(body, level, **fields):
    body = copy.deepcopy(body)
    reduce(getitem, level, body).update(fields)
    return body


@pytest.mark.parametrize("model", [Request, LaterRequest])
@pytest.mark.parametrize(("body", "released"), RELEASED)
def test_a_request_of_released_fields_has_its_released_digest(model, body, released):
    assert digest_of(body, model) == released


def test_defaults_may_be_left_out_or_spelt_out():
    spelt_out = Request.parse(RIDE).model_dump(mode="json") | {"load": {"seat": 1}}
    assert digest_of(spelt_out) == digest_of(RIDE)
    for level in LEVELS:
        body = changed(FULL, level, flag=False, margin_s=300, party={}, connects=None)
        assert digest_of(body, LaterRequest) == digest_of(FULL)


def test_each_new_field_that_is_set_gives_a_digest_of_its_own():
    settings = [{"flag": True}, {"margin_s": 0}, {"party": {"child": 1}}]
    settings += [{"connects": {"trip": trip}} for trip in ("7", "8")]
    bodies = [FULL, *(changed(FULL, level, **fields) for level in LEVELS for fields in settings)]
    assert len({digest_of(body, LaterRequest) for body in bodies}) == len(bodies)


def test_a_new_model_may_gain_fields_in_its_turn():
    grown = later_request_model(create_model("Connection", __base__=Connection, at=(str, "pickup")))
    body = changed(FULL, ("legs", 0), connects={"trip": "7"})
    assert digest_of(body, grown) == digest_of(body, LaterRequest)


def test_each_released_field_counts():
    earlier = "2030-04-01T08:00"
    changes = {
        (): {"id": "bob", "kind": "parcel", "load": {"seat": 2}, "contact": None, "note": None},
        ("legs", 0): {"from": "hill", "to": "hill", "board_s": 1, "alight_s": 1},
        ("legs", 1): {"max_ride_s": 1, "min_stay_s": 1},
        ("legs", 0, "pickup"): {"earliest": earlier, "latest": earlier},
        ("legs", 0, "dropoff"): {"earliest": earlier, "latest": earlier},
        ("costs",): dict.fromkeys(("ride", "wait", "stay", "satiation_s", "discount"), 1),
    }
    for level, fields in changes.items():
        for name, value in fields.items():
            assert digest_of(changed(FULL, level, **{name: value})) != digest_of(FULL), name


def test_neither_the_time_of_placing_nor_personal_text_counts():
    other = FULL | {"placed_at": "2030-03-01T09:00", "contact": "000-1111", "note": "Knock"}
    assert digest_of(other) == digest_of(FULL)
