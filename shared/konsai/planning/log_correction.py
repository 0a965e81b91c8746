"""Puts a vehicle's log right where the driver's word differs from what was assumed."""

from konsai.model.result import Action
from konsai.planning.diagrams.timetables import Plan
from konsai.planning.repair.replanning import relieve, replan
from konsai.planning.state.booking import Booking
from konsai.planning.state.fleet import Fleet
from konsai.planning.state.vehicle_day import Entry, VehicleDay


class LogCorrection:
    """Edits the log and the bookings together. `finish` then replans every vehicle touched."""

    def __init__(self, fleet: Fleet, van: VehicleDay) -> None:
        self.fleet, self.van, self.log = fleet, van, van.progress.log
        self._stale = False
        self._returned: Plan = []
        self._other_plans: dict[VehicleDay, Plan] = {}
        van.changed = True

    def finish(self) -> None:
        if not self._stale:
            return
        replan(self.fleet, self.van, self._returned + self.van.plan)
        for van, plan in self._other_plans.items():
            relieve(self.fleet, van, plan)
        self.fleet.advance(self.fleet.now)
        self._stale, self._returned, self._other_plans = False, [], {}

    def logged(self, visit: int) -> Entry | None:
        return next((entry for entry in reversed(self.log) if entry.visit == visit), None)

    def position(self, entry: Entry) -> int:
        return next(i for i, other in enumerate(self.log) if other is entry)

    def drive_to(self, position: int) -> int:
        """Seconds on the road to an entry of the log."""
        duty = self.van.duty
        origin = self.log[position - 1].stop if position else duty.vehicle.start if duty else ""
        return self.fleet.network.seconds(origin, self.log[position].stop)

    def overtaken(self, time: int) -> bool:
        """Whether a later visit is confirmed, which makes older news of the road moot."""
        return any(entry.reported == "served" and entry.time > time for entry in self.log)

    def passed(self, entry: Entry) -> bool:
        """Whether the driver has reported on a visit that follows this one."""
        return any(later.reported for later in self.log[self.position(entry) + 1 :])

    def touch(self, booking: Booking | None = None) -> None:
        """Call after changing the log or a booking."""
        self._stale = True
        if booking:
            booking.changed()
            other = self.fleet.vans[booking.vehicle]
            if other is not self.van and other not in self._other_plans:
                # Until it is replanned it can be given nobody.
                self._other_plans[other] = other.plan
                other.adopt(None, self.fleet.now)

    def set_time(self, entry: Entry, time: int) -> None:
        if time != entry.time:
            entry.time = time
            self.touch()
            if owner := self._owner(entry):
                booking, index = owner
                booking.made[index] = time
                self.touch(booking)

    def append(self, booking: Booking, index: int, time: int) -> Entry:
        """Logs a visit that the vehicle was not known to have left for."""
        term = booking.terms[index]
        action: Action = "dropoff" if index % 2 else "pickup"
        self.log.append(Entry(booking.first_visit + index, action, term.stop, time, term.service))
        booking.made[index] = time
        self.touch(booking)
        return self.log[-1]

    def claim(self, booking: Booking) -> None:
        """Brings back a booking that another vehicle has not yet left for."""
        self.touch(booking)
        self.fleet.vans[booking.vehicle].release(booking)
        self.van.take(booking)

    def take_back(self, since: int, *, stranding: bool = False) -> None:
        """Returns to the plan the last visits that are not confirmed, nor due before `since`.

        A leg whose later legs have gone to another vehicle cannot return: it stays in the log,
        or with `stranding` is marked unserved.
        """
        while self.log and self.log[-1].reported != "served" and self.log[-1].time >= since:
            if not self._return_last(stranding):
                return

    def take_back_unbegun(self, keep: int) -> None:
        """The same for the visits, after the first `keep`, that it would not have left for yet."""
        while (last := len(self.log) - 1) >= keep and not self.log[last].reported:
            if self.log[last].time - self.drive_to(last) < self.fleet.now:
                return
            if not self._return_last(stranding=False):
                return

    def _return_last(self, stranding: bool) -> bool:
        entry = self.log[-1]
        if owner := self._owner(entry):
            booking, index = owner
            if booking.vehicle == self.van.id and booking.can_return_to(index):
                self.van.take(booking)
            elif stranding:
                booking.dropped[index // 2] = "unserved"
            else:
                return False
            del booking.made[index]
            self.touch(booking)
        self._returned.insert(0, (entry.visit, entry.time))
        self.log.pop()
        self.touch()
        return True

    def _owner(self, entry: Entry) -> tuple[Booking, int] | None:
        return self.fleet.owner(entry.visit) if entry.action in ("pickup", "dropoff") else None
