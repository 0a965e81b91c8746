"""A way of running the service, and the area that is run that way."""

from itertools import cycle, islice
from typing import NamedTuple

from konsai.model.area import Area, Policy
from konsai.model.vehicle import Vehicle


class Setup(NamedTuple):
    vans: int
    policy: Policy = "so"
    apart: bool = False
    """Parcels go in one further van, which carries nobody."""
    steering: bool = False
    buses: bool = False

    @property
    def name(self) -> str:
        flags = {"parcels apart": self.apart, "steering": self.steering, "buses": self.buses}
        vans = f"{self.vans} van{'' if self.vans == 1 else 's'}"
        return ", ".join([vans, self.policy.upper(), *(name for name, on in flags.items() if on)])

    def applied_to(self, area: Area) -> Area:
        """The fleet is the area's first vans, which are repeated in turn if it has too few."""
        vans = list(islice(cycle(area.vehicles), self.vans))
        if self.apart:
            carrier = max(area.vehicles, key=lambda van: van.capacity.get("parcel", 0))
            vans = [_with_capacity(van, van.capacity | {"parcel": 0}) for van in vans]
            vans.append(_with_capacity(carrier, {"parcel": carrier.capacity.get("parcel", 0)}))
        vans = [van.model_copy(update={"id": f"van-{n}"}) for n, van in enumerate(vans, 1)]
        return area.model_copy(update={"vehicles": vans, "policy": self.policy})


def _with_capacity(van: Vehicle, capacity: dict[str, int]) -> Vehicle:
    return van.model_copy(update={"capacity": capacity})
