"""What is left of a booking, given its progress: the visits to plan, and their job."""

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.planning.state.commitments import Allowances, Arrangement, Commitment
from konsai.planning.state.progress import Ending, LegStatus
from konsai.problem.network import Network
from konsai.problem.terms import OPEN, by_leg, job_of
from konsai.problem.visits import VisitRef


class Remaining:
    """`made` has the time of each visit that a vehicle has left for, and `visits` the others.

    `ended` has the legs that will get no further, and why.
    """

    def __init__(
        self,
        request: Request,
        visits: tuple[VisitRef, ...],
        commitment: Commitment,
        arrangement: Arrangement,
        legs: tuple[LegStatus, ...],
    ) -> None:
        self._request, self._all_visits, self._arrangement = request, visits, arrangement
        self.terms = commitment.terms
        if any(status.undelivered for status in legs):
            self._send_back(legs)
        self.made: dict[VisitRef, int] = {}
        self.ended: dict[int, Ending] = {}
        open_legs = []
        for leg, status in enumerate(legs):
            for entry in (status.pickup, status.dropoff):
                if entry:
                    self.made[entry.visit] = entry.time
            if status.ended or (leg in arrangement.given_up and not status.dropoff):
                self.ended[leg] = status.ended or "unserved"
            elif not status.dropoff:
                open_legs.append(leg)
        # A job is one unbroken chain. So a no-show that is reported ahead of time, between two
        # legs that remain, stays in the plan until the leg before it is under way.
        chain = range(open_legs[0], open_legs[-1] + 1) if open_legs else range(0)
        for leg in chain:
            self.ended.pop(leg, None)
        self.visits = tuple(v for v in visits if v.leg in chain and v not in self.made)

    def job(self, network: Network, first_number: int, allowances: Allowances) -> kernel.Job:
        """It begins with the legs already made, as stays and own costs count from those."""
        first_leg = self.visits[0].leg
        while first_leg > 0 and first_leg - 1 not in self.ended:
            first_leg -= 1
        legs, first_come = range(first_leg, self.visits[-1].leg + 1), self._arrangement.first_come
        chain = [visit for visit in self._all_visits if visit.leg in legs]
        next_stop, terms = self.terms[self.visits[0].position].stop, []
        for visit in chain:
            term = self.terms[visit.position]
            if first_come:
                earliest, latest = first_come.windows[visit.position]
                term = term._replace(
                    earliest=max(term.earliest, earliest), latest=min(term.latest, latest)
                )
            if visit in allowances:
                term = term._replace(latest=allowances[visit].latest, lag=allowances[visit].lag)
            if visit in self.made:
                # Where a visit was made no longer matters, and the stop may have been removed.
                term = term._replace(stop=next_stop)
            terms.append(term)
        if first_leg and (earlier := [v for v in self.made if v.leg < first_leg]):
            # The leg before was not made, but the one before that may still be under way.
            free_at = self.made[earlier[-1]] + self.terms[earlier[-1].position].service
            terms[0] = terms[0]._replace(earliest=max(terms[0].earliest, free_at))
        pinned = self._arrangement.pinned or self._request.vehicle is not None
        return job_of(
            network,
            self._request,
            terms,
            first_number + chain[0].position,
            legs=legs,
            done=[self.made[visit] for visit in chain if visit in self.made],
            pinned=bool(self.ended or allowances or self.made or pinned),
            cap=first_come.cap if first_come and not self.ended else None,
            limits=[self.terms[visit.position] for visit in chain],
            used_up={i for i, visit in enumerate(chain) if visit in allowances},
        )

    def _send_back(self, legs: tuple[LegStatus, ...]) -> None:
        terms = []
        for (pickup, dropoff), status in zip(by_leg(self.terms), legs, strict=True):
            back = dropoff._replace(stop=pickup.stop, earliest=-OPEN, latest=OPEN, lag=OPEN)
            terms += [pickup, back if status.undelivered else dropoff]
        self.terms = tuple(terms)
