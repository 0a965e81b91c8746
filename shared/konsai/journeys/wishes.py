"""What each leg of a request asks for, and the rule by which one way to make it is better."""

from datetime import date, timedelta
from typing import NamedTuple

from konsai.model.request import Leg, Request
from konsai.problem.network import Network
from konsai.problem.terms import OPEN, by_leg, terms_of

# Costs are in metres of van driving, so a kilometre weighs as much as 200 s of the rider's time.
_PER_SECOND = 5
_PER_CHANGE = 300 * _PER_SECOND
_CUT_SHORT = 10


class Span(NamedTuple):
    """In epoch seconds, with `OPEN` for an end that is not given."""

    earliest: int
    latest: int


class Wish(NamedTuple):
    leg: Leg
    pickup: Span
    dropoff: Span
    wanted: int
    """The time asked for. For a leg that states none, the end of the stay before it."""
    is_timed: bool
    dates: tuple[date, ...]
    """The service date of its first time, and the next if its times reach that far."""
    bus_slack_s: int

    def with_a_bus(self) -> "Wish":
        """It may then set out later, or arrive sooner. A deadline holds all the same."""
        latest = min(OPEN, self.pickup.latest + self.bus_slack_s)
        earliest = max(-OPEN, self.dropoff.earliest - self.bus_slack_s)
        pickup, dropoff = Span(self.pickup.earliest, latest), Span(earliest, self.dropoff.latest)
        return self._replace(pickup=pickup, dropoff=dropoff, bus_slack_s=0)

    def cost(self, departs: int, arrives: int, changes: int, van_m: int) -> int:
        """The time taken up counts from, or up to, the time asked for."""
        seconds = max(arrives, self.wanted) - min(departs, self.wanted)
        if not self.is_timed and departs < self.wanted:
            seconds += _CUT_SHORT * (self.wanted - departs)
        return seconds * _PER_SECOND + changes * _PER_CHANGE + van_m


def wishes_of(network: Network, request: Request, bus_slack_s: int) -> list[Wish]:
    wishes: list[Wish] = []
    free_at, dates = 0, tuple[date, ...]()
    for leg, terms in zip(request.legs, by_leg(terms_of(network, request)), strict=True):
        pickup, dropoff = (Span(term.earliest, term.latest) for term in terms)
        direct_s = leg.board_s + network.seconds(leg.origin, leg.destination)
        ends = ((pickup.earliest, direct_s), (dropoff.latest, 0))
        ends_else = ((pickup.latest, direct_s), (dropoff.earliest, 0))
        stated = [end for end in (*ends, *ends_else) if abs(end[0]) < OPEN]
        wanted, still_to_go_s = stated[0] if stated else (free_at + leg.min_stay_s, direct_s)
        if stated:
            first, *later = sorted({network.area.service_date(t) for t in leg.stated_times()})
            dates = (first, first + timedelta(days=1)) if later else (first,)
        wishes.append(Wish(leg, pickup, dropoff, wanted, bool(stated), dates, bus_slack_s))
        free_at = wanted + still_to_go_s + leg.alight_s
    return wishes
