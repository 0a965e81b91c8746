"""Other times for some of a request's legs, where more than room decides whether they would do."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from konsai.model.request import Request, Window
from konsai.model.result import Offer
from konsai.model.times import moment_at
from konsai.planning.deciding import offers
from konsai.planning.state.fleet import Fleet

_MOST_TRIED = 200


def nearest(
    fleet: Fleet, request: Request, legs: Sequence[int], would_do: Callable[[Request], bool]
) -> list[Offer]:
    """The whole request, with these legs moved to the nearest times that differ usefully."""
    moving = _part(fleet, request, legs)
    wanted, found = moving.first_time.timestamp(), dict[float, Offer]()
    moved = [
        (offer.legs[0].stated_times()[0].timestamp() - wanted, offer)
        for offer in offers.available(fleet, moving)[0]
    ]

    def apart() -> Iterator[tuple[float, Offer]]:
        for delay, offer in sorted(moved, key=lambda each: (abs(each[0]), -each[0])):
            if len(found) < offers.ALTERNATIVES and all(
                abs(delay - d) >= offers.ALTERNATIVES_APART_S for d in found
            ):
                yield delay, offer

    for delay, offer in islice(apart(), _MOST_TRIED):
        whole = dict(enumerate(request.legs)) | dict(zip(legs, offer.legs, strict=True))
        if would_do(request.model_copy(update={"legs": list(whole.values())})):
            found[delay] = Offer(legs=list(whole.values()))
    return list(found.values())


def _part(fleet: Fleet, request: Request, legs: Sequence[int]) -> Request:
    """Those legs as a request. If the first states no time, it is given one to be moved from."""
    first, *rest = (request.legs[leg] for leg in legs)
    if not first.stated_times():
        before = max(t for leg in request.legs[: legs[0]] for t in leg.stated_times())
        area = fleet.network.area
        opens = max(int(before.timestamp()) + first.min_stay_s, fleet.now)
        opens += (fleet.opens - opens) % area.step_s
        ends = (opens, opens + (area.promise_s or 0))
        earliest, latest = (moment_at(time, area.zone) for time in ends)
        first = first.model_copy(update={"pickup": Window(earliest=earliest, latest=latest)})
    return request.model_copy(update={"legs": [first, *rest]})
