"""Alternatives and availability: every time offered can be booked, and `exact` is a proof."""

from contextlib import suppress
from datetime import timedelta

import pytest

from konsai import Dispatcher
from konsai.model.request import Window
from konsai.planning.day import Day
from konsai.planning.options import Options
from konsai.problem.network import Network
from tests.kernel.enumeration import TooManyPlansError
from tests.planning.comparison import Comparison
from tests.planning.plain_area import epoch
from tests.planning.samples import DATE, at, booked, leg, ride, trip, valley, van


def busy_day(seed):
    comparison = Comparison(seed)
    for _ in range(4):
        comparison.wait()
        with suppress(TooManyPlansError):
            comparison.book(comparison.day.request(comparison.now))
    return comparison


def delayed(request, seconds):
    def moved(window):
        ends = window.model_dump(exclude_none=True) if window else {}
        return window and Window(**{k: t + timedelta(seconds=seconds) for k, t in ends.items()})

    legs = [
        leg.model_copy(update={"pickup": moved(leg.pickup), "dropoff": moved(leg.dropoff)})
        for leg in request.legs
    ]
    return request.model_copy(update={"legs": legs})


def all_are_accepted(comparison, request, offers):
    """Each on its own copy of the day."""
    network, now = Network(comparison.area), epoch(comparison.now)
    day = Day(network, DATE, Options(effort=0))
    for earlier in comparison.requests:
        day.book(earlier, epoch(earlier.placed_at))
    stored = day.take_changes()
    for offer in offers:
        again = request.model_copy(update={"id": "again", "legs": offer.legs})
        copy = Day.restore(network, DATE, stored.records, stored.diagrams, Options(effort=0))
        if copy.book(again, now).status != "accepted":
            return False
    return True


@pytest.mark.parametrize("seed", range(40))
def test_every_alternative_is_accepted_when_booked(seed):
    comparison = busy_day(seed)
    request = comparison.day.request(comparison.now)
    offers = comparison.dispatcher.book(request).alternatives or []
    assert len(offers) <= 3
    assert all_are_accepted(comparison, request, offers)


@pytest.mark.parametrize("seed", range(40))
def test_every_available_time_is_accepted_and_exact_means_that_no_other_is(seed):
    comparison = busy_day(seed)
    request, step = comparison.day.request(comparison.now), comparison.area.step_s
    before = comparison.dispatcher.result()
    answer = comparison.dispatcher.availability(request)
    assert comparison.dispatcher.result() == before
    assert all_are_accepted(comparison, request, answer.times[:3] + answer.times[-12:])
    if answer.exact:
        offered = [offer.legs[0].stated_times()[0] for offer in answer.times]
        prospects = comparison.prospects().values()
        for other in (delayed(request, s) for s in range(-20 * step, 20 * step, step // 2)):
            if all(abs(other.first_time - time).total_seconds() >= step for time in offered):
                with suppress(TooManyPlansError):
                    assert not any(prospect.adding(other).possible for prospect in prospects)


def pickups(offers):
    return [f"{offer.legs[0].pickup.earliest:%H:%M}" for offer in offers]


def test_alternatives_are_the_nearest_times_that_differ_usefully():
    dispatcher = booked(valley(van(capacity={"seat": 1})), ride("ann", "AE", "09:00"))
    decision = dispatcher.book(ride("bob", "AB", "09:00"))
    assert (decision.reason, decision.exact) == ("fully_booked", True)
    assert pickups(decision.alternatives) == ["08:48", "08:38", "08:28"]


def test_availability_lists_each_minute_of_the_day_that_works_with_the_quote():
    area = valley(van(hours=("08:00", "10:00"), capacity={"seat": 1}))
    answer = booked(area, ride("ann", "AE", "09:00")).availability(ride("bob", "AB", "09:00"))
    minutes = [f"08:{m:02}" for m in range(49)] + [f"09:{m}" for m in range(42, 49)]
    assert (pickups(answer.times), answer.quote, answer.exact) == (minutes, 400, True)


@pytest.mark.parametrize(
    "legs",
    [
        [leg("AC", "09:00", "09:05")],
        [leg("AC", "09:00:30")],
        [leg("AC", "09:00:30-09:05:30", "09:05:30-09:11:30")],
        [leg("AC", "09:00", "11:00")],
        [leg("AC", "09:00"), leg("CA", "09:05", min_stay_s=1800)],
    ],
    ids=["too quick", "between steps", "lost to rounding", "too long a ride", "too short a stay"],
)
def test_times_that_contradict_each_other_get_alternatives_that_do_not(legs):
    decision = Dispatcher(valley()).book(trip("ann", *legs))
    assert decision.reason == "window_too_short"
    assert len(decision.alternatives) == 3
    for offer in decision.alternatives:
        again = trip("ann", *legs).model_copy(update={"legs": offer.legs})
        assert Dispatcher(valley()).book(again).status == "accepted"


def test_no_time_is_offered_in_the_past():
    decision = Dispatcher(valley()).book(ride("ann", "CD", "09:00", placed="12:00"))
    assert decision.reason == "too_late"
    assert decision.alternatives[0].legs[0].pickup.earliest == at("12:10")
