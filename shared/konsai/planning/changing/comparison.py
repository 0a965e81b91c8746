"""How a changed request differs from the booking that it would replace."""

from konsai.model.request import Leg, Request, Window
from konsai.planning.deciding.refusal import Refusal
from konsai.planning.state.booking import Booking

_OVER = ("no_show", "unserved")


class Comparison:
    def __init__(self, old: Booking, request: Request, now: int) -> None:
        self.old, self.request = old, request
        self._states, self._begun = old.states(now), old.legs_begun(now)
        before = old.request
        self._same_load = (before.kind, _load(before)) == (request.kind, _load(request))
        self.moves = request.vehicle not in (None, before.vehicle) and (
            request.vehicle != old.vehicle or "unserved" in self._states
        )
        """Whether it is put on another vehicle by hand."""
        self.promised_as = self._unchanged_legs()
        """For each leg that keeps its promise, its place in the old booking."""
        self.kept = self._leading_legs_kept()
        """So many legs, from the first, stay what they are to the drivers and their reports."""

    @property
    def needs_no_new_plan(self) -> bool:
        before, request = self.old.request, self.request
        same_legs = self.kept == len(before.legs) == len(request.legs)
        moves = self.moves and bool(self.old.pending)
        return same_legs and self._same_load and before.costs == request.costs and not moves

    @property
    def changed_legs(self) -> list[int]:
        return [leg for leg in range(len(self.request.legs)) if leg not in self.promised_as]

    def refusal(self, *, reinstating: bool) -> Refusal | None:
        """Why it cannot be changed in this way, whatever room there is."""
        if not reinstating and set(self._states) == {"cancelled"}:
            return Refusal("too_late", "The booking is cancelled.", "cancelled")
        if self.kept < self._begun:
            return _picked_up(self.kept)
        last = self._begun - 1
        if self._begun and not self._same_load:
            return _picked_up(last)
        if "undelivered" in self._states and not self.needs_no_new_plan:
            return _picked_up(last)
        if self.moves and self._begun == len(self.request.legs) and self._states[last] == "aboard":
            return _picked_up(last)
        return None

    def _unchanged_legs(self) -> dict[int, int]:
        if self.request.kind != self.old.request.kind:
            return {}
        standing = [leg for leg, state in enumerate(self._states) if state != "cancelled"]
        matches = {}
        for place, leg in enumerate(self.request.legs):
            same = (i for i in standing if _essence(self.old.request.legs[i]) == _essence(leg))
            if (match := next(same, None)) is not None:
                matches[place], standing = match, [i for i in standing if i > match]
        return matches

    def _leading_legs_kept(self) -> int:
        # Under another load or vehicle, a vehicle that has left for a pickup no longer makes it.
        anew = self.moves or not self._same_load
        retried = "unserved" if self.moves and not self.old.pending else None
        leg = 0
        while self.promised_as.get(leg) == leg:
            is_over = self._states[leg] in _OVER and self._states[leg] != retried
            if anew and leg >= self._begun and not is_over:
                break
            leg += 1
        return leg


def _picked_up(leg: int) -> Refusal:
    message = "A leg cannot change once it has been picked up, nor can one before it."
    return Refusal("too_late", message, "picked_up", leg)


def _load(request: Request) -> dict[str, int]:
    return {kind: amount for kind, amount in request.amounts.items() if amount}


def _essence(leg: Leg) -> Leg:
    """A window with neither end is the same as none."""
    return leg.model_copy(
        update={"pickup": leg.pickup or Window(), "dropoff": leg.dropoff or Window()}
    )
