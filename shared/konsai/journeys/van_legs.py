"""The van parts of a journey as legs to book, with windows that keep its buses."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

from konsai.journeys.choices import Choice
from konsai.journeys.wishes import Span, Wish
from konsai.model.connections import WINDOW_S, time_to_catch
from konsai.model.request import Connection, Leg, Request, Window
from konsai.model.times import moment_at
from konsai.problem.network import Network
from konsai.problem.terms import OPEN, terms_of


def van_legs(network: Network, wishes: Sequence[Wish], choices: Sequence[Choice]) -> list[Leg]:
    legs = []
    for i, (wish, choice) in enumerate(zip(wishes, choices, strict=True)):
        if choice.way == "bus":
            continue
        before = choices[i - 1] if i else None
        after = choices[i + 1] if i + 1 < len(choices) else None
        wish = wish.with_a_bus() if choice.route else wish
        pickup, dropoff = wish.pickup, wish.dropoff
        follows_a_van = before is not None and before.way in ("van", "bus_van")
        if before and not follows_a_van:
            ready = before.first_end + wish.leg.min_stay_s
            wanted = pickup.earliest if wish.is_timed or choice.route else wish.wanted
            pickup = Span(max(wanted, ready), pickup.latest)
        if after and after.way in ("bus", "bus_van"):
            there_by = after.last_start - wishes[i + 1].leg.min_stay_s - wish.leg.alight_s
            dropoff = Span(dropoff.earliest, min(dropoff.latest, there_by))
        narrowed = wish._replace(pickup=pickup, dropoff=dropoff)
        legs.append(van_leg(network, narrowed, choice, keeps_stay=follows_a_van))
    return legs


def van_leg(network: Network, wish: Wish, choice: Choice, *, keeps_stay: bool = False) -> Leg:
    wish = wish.with_a_bus() if choice.route else wish
    area, leg, route = network.area, wish.leg, choice.route
    pickup, dropoff = wish.pickup, wish.dropoff
    changed: dict[str, object] = {"min_stay_s": leg.min_stay_s if keeps_stay else 0}
    if route and choice.way == "van_bus":
        soonest = choice.last_start + leg.board_s + network.seconds(leg.origin, route.stop)
        dropoff = Span(soonest - WINDOW_S, route.departs - time_to_catch(area, leg))
        connection = Connection(trip=route.rides[0].run.trip.id, at="dropoff")
        changed |= {"destination": route.stop, "connects": connection}
        # With no time of its own, the pickup is planned late, and nobody waits long at the stop.
        if _follows_from(network, leg.model_copy(update=changed), pickup, dropoff):
            pickup = Span(-OPEN, OPEN)
    elif route and area.timetable:
        drive_s = leg.board_s + network.seconds(route.stop, leg.destination)
        last = choice.first_end - leg.alight_s - drive_s
        pickup = Span(route.arrives + area.timetable.transfer_s, last + WINDOW_S)
        connection = Connection(trip=route.rides[-1].run.trip.id, at="pickup")
        changed |= {"origin": route.stop, "connects": connection, "min_stay_s": 0}
    changed |= {"pickup": _window(pickup, area.zone), "dropoff": _window(dropoff, area.zone)}
    return leg.model_copy(update=changed)


def _follows_from(network: Network, leg: Leg, pickup: Span, dropoff: Span) -> bool:
    """Whether every ride that ends in the one window begins in the other."""
    alone = Request.model_construct(id="", kind="passenger", legs=[leg])
    longest_s = terms_of(network, alone)[1].lag
    shortest_s = leg.board_s + network.seconds(leg.origin, leg.destination)
    first, last = dropoff.earliest - longest_s, dropoff.latest - shortest_s
    return pickup.earliest <= first and last <= pickup.latest


def _window(span: Span, zone: ZoneInfo) -> Window | None:
    ends = {
        name: moment_at(time, zone) for name, time in span._asdict().items() if abs(time) < OPEN
    }
    return Window(**ends) if ends else None
