"""An accepted request, with its promise and its progress."""

from dataclasses import dataclass, field
from typing import Literal

from konsai import _kernel as kernel
from konsai.model.request import Request
from konsai.problem.network import Network
from konsai.problem.terms import Term, job_of

Dropped = Literal["cancelled", "no_show", "unserved"]


@dataclass
class Narrowing:
    """What FCFS left of Z_i: the plans that cost the request at most `cap`, and their hull."""

    cap: float
    windows: list[tuple[int, int]]


@dataclass(eq=False)
class Booking:
    """The visits that remain are always on one vehicle, and are a run of whole or begun legs."""

    request: Request
    first_visit: int
    terms: list[Term]
    """As accepted: the pickups' windows are the promises."""
    vehicles: list[str] = field(default_factory=list)
    """Every vehicle that it has been given to, the present one last."""
    alone: int = 0
    quote: int = 0
    exact: bool = False
    elapsed_ms: float = 0
    narrowing: Narrowing | None = None
    dropped: dict[int, Dropped] = field(default_factory=dict)
    """By leg."""
    slack: dict[int, tuple[int, int]] = field(default_factory=dict)
    """By visit, the (latest, lag) that replace its own where it cannot be on time."""
    made: dict[int, int] = field(default_factory=dict)
    """By visit, the time of each that a vehicle has left for."""

    def __post_init__(self) -> None:
        self._job: kernel.Job | None = None
        self.unsaved = True

    @property
    def id(self) -> str:
        return self.request.id

    @property
    def vehicle(self) -> str:
        return self.vehicles[-1]

    @property
    def pending(self) -> list[int]:
        """The visits that no vehicle has left for yet."""
        return [
            i for i in range(len(self.terms)) if i not in self.made and i // 2 not in self.dropped
        ]

    @property
    def carried(self) -> bool:
        """Whether its next visit is a drop-off."""
        return any(i % 2 for i in self.pending[:1])

    def can_return_to(self, index: int) -> bool:
        """Whether a visit that was taken as made could be the first of those that remain."""
        next_visits = self.pending[:1]
        return max(self.made) == index and next_visits in ([], [index + 1])

    def changed(self) -> None:
        """Call after changing anything that the job is made from."""
        self._job, self.unsaved = None, True

    def job(self, network: Network) -> kernel.Job:
        if self._job is None:
            self._job = self._make_job(network)
        return self._job

    def _make_job(self, network: Network) -> kernel.Job:
        pending = self.pending
        first = pending[0] // 2
        while first > 0 and first - 1 not in self.dropped:
            first -= 1
        terms = self.terms
        if self.narrowing:
            terms = [
                term._replace(
                    earliest=max(term.earliest, first_at), latest=min(term.latest, last_at)
                )
                for term, (first_at, last_at) in zip(terms, self.narrowing.windows, strict=True)
            ]
        if self.slack:
            terms = list(terms)
            for i, (latest, lag) in self.slack.items():
                terms[i] = terms[i]._replace(latest=latest, lag=lag)
        if self.made:
            # Where a visit was made no longer matters, and the stop may since have been removed.
            stop = terms[pending[0]].stop
            terms = [t._replace(stop=stop) if i in self.made else t for i, t in enumerate(terms)]
        whole = first == 0 and not self.dropped
        return job_of(
            network,
            self.request,
            terms,
            self.first_visit,
            legs=range(first, pending[-1] // 2 + 1),
            done=[self.made[i] for i in range(2 * first, pending[0])],
            pinned=bool(self.dropped or self.slack or self.made),
            cap=self.narrowing.cap if self.narrowing and whole else None,
        )

    def lateness(self, times: dict[int, int]) -> list[int]:
        """For each visit, the seconds by which these times pass its window or its ride limit."""
        late = [0] * len(self.terms)
        for i, time in times.items():
            term = self.terms[i]
            late[i] = max(0, time - term.latest)
            if i % 2 and i - 1 in times:
                late[i] = max(late[i], time - times[i - 1] - term.lag)
        return late

    def times(self, planned: dict[int, int]) -> dict[int, int]:
        """By visit, when it was made, or else its time in a plan's times by visit id."""
        first = self.first_visit
        coming = {i: planned[first + i] for i in self.pending if first + i in planned}
        return self.made | coming
