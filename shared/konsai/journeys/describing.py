"""A journey as its rider reads it."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from konsai.journeys.bus_routes import Ride
from konsai.journeys.choices import Choice
from konsai.journeys.wishes import Wish
from konsai.model.area import Area
from konsai.model.journey import Journey, Part
from konsai.model.request import Request
from konsai.model.times import moment_at
from konsai.planning.deciding.answers import Probe


def described(
    area: Area,
    wishes: Sequence[Wish],
    chosen: Sequence[Choice],
    taken: tuple[Request, Probe] | None,
) -> tuple[int, Journey]:
    """With its cost. `taken` is the request for its van parts, and how that would be planned."""
    with_a_van = [leg for leg, choice in enumerate(chosen) if choice.way != "bus"]
    request, quote, extra_m, by_van = None, 0, 0, dict[int, Part]()
    if taken:
        request, (extra_m, quote, _) = taken
        by_van = {part.leg: part for part in _van_parts(area.zone, with_a_van, *taken)}
    parts, cost = list[Part](), extra_m
    for leg, (wish, choice) in enumerate(zip(wishes, chosen, strict=True)):
        rides = choice.route.rides if choice.route else ()
        of_leg = [_bus_part(area.zone, leg, ride) for ride in rides]
        if leg in by_van:
            of_leg.insert(len(rides) if choice.way == "bus_van" else 0, by_van[leg])
        departs, arrives = int(of_leg[0].departs.timestamp()), int(of_leg[-1].arrives.timestamp())
        cost += wish.cost(departs, arrives, len(of_leg) - 1, 0)
        parts += of_leg
    return cost, Journey(parts=parts, request=request, quote=quote, extra_m=extra_m)


def _van_parts(zone: ZoneInfo, asked: list[int], request: Request, probe: Probe) -> Iterator[Part]:
    for index, leg, pickup, dropoff in zip(
        asked, request.legs, probe.times[::2], probe.times[1::2], strict=True
    ):
        yield Part(
            mode="van",
            origin=leg.origin,
            destination=leg.destination,
            departs=moment_at(pickup, zone),
            arrives=moment_at(dropoff, zone),
            leg=index,
        )


def _bus_part(zone: ZoneInfo, leg: int, ride: Ride) -> Part:
    trip = ride.run.trip
    return Part(
        mode="bus",
        origin=ride.origin,
        destination=ride.destination,
        departs=moment_at(ride.run.departs(ride.on), zone),
        arrives=moment_at(ride.run.arrives(ride.off), zone),
        leg=leg,
        trip=trip.id,
        line=trip.line,
        headsign=trip.headsign,
    )
