"""The C++ kernel. Times are epoch seconds, and stops are indexes into the area's list.

Whatever takes a `Work` or a `work` limit raises OverBudgetError past it, unless it says otherwise.
"""

from collections.abc import Sequence
from typing import TypeAlias

# (visit id, start) in the order driven.
_Plan: TypeAlias = list[tuple[int, int]]
# (rate, rare rate, due, lag, most, ride, deviation, used up); see `Job`.
_Reserve: TypeAlias = tuple[float, float, int, int, int, int, int, bool]

OPEN: int
COST_SCALE: float

class OverBudgetError(Exception): ...

class Work:
    """What several operations may still do between them, in units of about one node."""

    left: int
    def __init__(self, left: int) -> None: ...

class Roads:
    @staticmethod
    def from_matrices(
        seconds: Sequence[Sequence[int | None]], metres: Sequence[Sequence[int | None]], /
    ) -> Roads: ...
    @staticmethod
    def from_links(stops: int, links: Sequence[tuple[int, int, int, int]], /) -> Roads:
        """Each link is one way: (from, to, seconds, metres)."""
    def slowed(self, factor: float, exits: Sequence[int], approaches: Sequence[int], /) -> Roads:
        """The same paths, each taking `factor` times as long, rounded up to a second.

        To that are added the seconds for leaving its first stop, and for reaching its last.
        """
    def mean_drive_to(self, stop: int, /) -> int:
        """In seconds, from the other stops that have a way there."""
    def path(self, origin: int, destination: int, /) -> tuple[int, int] | None:
        """Seconds and metres of the fastest path."""

class Rates:
    def __init__(
        self,
        ride: float,
        wait: float,
        stay: float,
        discount: float,
        waits_from: int | None,
        waits_until: int | None,
        satiation: Sequence[int],
        cap: float | None,
    ) -> None: ...

class Job:
    """Pickups and drop-offs in turn, or breaks, with ids that count up from `first_visit`.

    A visit is (stop, earliest, latest, service, lag). The lag runs from the start of the visit
    before: at least that for a pickup, at most that for a drop-off. `done` has the times of the
    leading visits that are already made.

    `reserves` has one for each visit, or none. Unless it is used up, a straight drive from each
    earlier visit, and from where the vehicle stands, arrives by `due` even if it is slower by
    `rate` (at most by `most`); from a drop-off's own pickup, by the rare rate. A ride is `ride`
    shorter than `lag`. Plans are ranked by the chance that a delay of that `deviation` passes
    `due`.
    """

    def __init__(
        self,
        first_visit: int,
        visits: Sequence[tuple[int, int, int, int, int]],
        load: Sequence[int],
        breaks: bool = False,
        passenger: bool = False,
        pinned: bool = False,
        done: Sequence[int] = ...,
        rates: Rates | None = None,
        reserves: Sequence[_Reserve] = ...,
    ) -> None: ...

class Shift:
    """A vehicle that is free at `stop` from `free_at`, on a grid of `step` from `start`."""

    def __init__(
        self,
        roads: Roads,
        start: int,
        step: int,
        stop: int,
        free_at: int,
        end_stop: int,
        end: int,
        capacity: Sequence[int],
        used: bool = False,
        owed: int = 0,
        scarcity: int = 0,
    ) -> None:
        """Unless `used`, it costs nothing without a request, and `owed` metres more with one.

        Of vehicles that would do equally well, the one with the least `scarcity` is chosen.
        """

class Objective:
    def __init__(
        self,
        per_metre: float = 1,
        riders: bool = False,
        own_costs: bool = False,
        manners: bool = False,
        per_risk: int = 0,
    ) -> None:
        """With `manners`, ties go first to riders' own stops, scarce vehicles and parcels.

        The fleet search drives `per_risk` metres more to lower `order_risk` by 1.
        """
    @property
    def per_risk(self) -> int: ...
    @property
    def per_metre(self) -> float: ...
    @property
    def riders(self) -> bool: ...
    @property
    def own_costs(self) -> bool: ...

class Tour:
    """One vehicle's remaining jobs. Elsewhere a job is named by its index here."""

    def __init__(self, shift: Shift, jobs: Sequence[Job]) -> None: ...
    def adding(self, job: Job, /) -> Tour: ...
    def banded(self, plan: _Plan, steps: int, /) -> Tour: ...
    def without_reserves(self, jobs: Sequence[int], /) -> Tour: ...
    def with_step(self, seconds: int, /) -> Tour: ...
    def stop_of(self, visit: int, /) -> int: ...
    def reserve_needed(self, plan: _Plan, visit: int, /) -> int:
        """How long after its planned time a limit on the visit must lie, to keep its reserve."""
    def reserves_used(self, plan: _Plan, /) -> list[tuple[int, int, int]]:
        """(visit, usual reserve, ride reserve), for each whose reserve the plan cuts into."""
    def head_starts(self, plan: _Plan, standby: int | None = None) -> list[tuple[int, int]]:
        """(visit, seconds), where the vehicle should leave that much sooner than it must.

        It may break a drive at the stop `standby`, where that is on the way.
        """
    @property
    def possible(self) -> bool:
        """False if some job cannot be done even alone."""
    @property
    def freedom(self) -> int:
        """The summed width of all windows, in steps."""
    def __len__(self) -> int: ...
    def job_of(self, visit: int, /) -> int: ...
    def only(self, jobs: Sequence[int], /) -> Tour: ...
    def widths(self) -> list[int]:
        """Each job's widest window, in steps."""
    def window(self, visit: int, /) -> tuple[int, int]: ...
    def admits(self, plan: _Plan, /) -> bool: ...
    def own_cost(self, job: int, plan: _Plan, /) -> float: ...
    def cost(
        self, plan: _Plan, objective: Objective, /
    ) -> tuple[float, int, int, int, int, float, float]:
        """The fields of `konsai.planning.diagrams.timetables.Cost`."""

class Diagram:
    """A family of timetables; by default, just the empty timetable."""

    def __init__(self) -> None: ...
    @property
    def size(self) -> int: ...
    @property
    def empty(self) -> bool: ...
    def count(self) -> int: ...
    def spans(self) -> list[tuple[int, int, int]]:
        """(visit, first step, last step) for each visit."""
    def nodes(self) -> list[tuple[int, int, int, int, int]]:
        """(step, class within the step, visit, lo, hi) for nodes 2 and up; the last is the root."""
    def to_bytes(self) -> bytes: ...
    @staticmethod
    def from_bytes(data: bytes, /) -> Diagram:
        """Raises ValueError if the bytes are damaged or of an unknown format."""

def in_order(tour: Tour, order: Sequence[int], work: Work, /) -> Diagram: ...
def allowed(tour: Tour, job: int, work: Work, /) -> Diagram: ...
def join(plans: Diagram, newcomer: Diagram, tour: Tour, job: int, work: Work, /) -> Diagram: ...
def within_windows(plans: Diagram, tour: Tour, job: int | None = None) -> Diagram:
    """With `job`, the plans must also keep the reserves of its limits, which have narrowed."""

def going_first_to(plans: Diagram, tour: Tour, stop: int, /) -> Diagram: ...
def within_cost(plans: Diagram, tour: Tour, job: int, cap: float, work: Work, /) -> Diagram: ...
def reduce(plans: Diagram, driven: _Plan, rest: Tour, /) -> Diagram: ...
def optimum(
    plans: Diagram, tour: Tour, objective: Objective, work: int, job: int | None = None
) -> tuple[_Plan, bool]:
    """The best plan, or the cheapest for `job`, and whether that was proven within the work."""

def retime(tour: Tour, plan: _Plan, /) -> _Plan | None:
    """The same order, timed as near to the plan as the tour allows. Cost caps are not seen."""

def insert(tour: Tour, plan: _Plan, job: int, riders: bool, work: int, /) -> _Plan | None:
    """The shortest insertion of the job that is found within the work."""

def order_risk(tour: Tour, plan: _Plan, /) -> int:
    """The limits that its order is expected to miss, in thousandths, as delay builds up."""

def tidy(tour: Tour, plan: _Plan, objective: Objective, /) -> _Plan:
    """A plan that is no longer, in which riders alight at the first call and parcels go early."""

def least_length(tour: Tour, riders: bool, work: int, /) -> int | None: ...
def least_nodes(tour: Tour, most: int, work: int, /) -> int:
    """A low estimate of the size of the diagram of all plans; it stops counting past `most`."""

def shortest_plan(tour: Tour, riders: bool, work: int, /) -> _Plan | None: ...
def least_late(tour: Tour, order: Sequence[int], work: int, /) -> _Plan:
    """The least late plan that is found within the work, starting from `order`.

    Plans are ranked by the number of drop-offs past their own `latest`, then by how much, then by
    all other lateness, then by distance, and last by the passengers' time aboard.
    """

class Interrupt:
    def set(self) -> None: ...
    def clear(self) -> None: ...
    def is_set(self) -> bool: ...

class Calm:
    def __init__(self, until: int, gain: int) -> None:
        """Moving a visit planned before `until`, or such a next stop, must save `gain` metres."""

def shorten(
    tours: Sequence[Tour],
    plans: Sequence[_Plan],
    objective: Objective,
    seed: int,
    rounds: int,
    focus: int | None,
    interrupt: Interrupt | None,
    calm: Calm | None = None,
) -> list[tuple[int, _Plan]] | None:
    """New plans, by index, that are shorter in all, or as short with scarce vehicles freer."""

def make_room(
    tours: Sequence[Tour],
    plans: Sequence[_Plan],
    objective: Objective,
    seed: int,
    rounds: int,
    job: Job,
    vehicle: int | None = None,
    calm: Calm | None = None,
) -> list[tuple[int, _Plan]] | None:
    """New plans, by index, that make the job's visits too, on `vehicle` if one is given."""

class Openings:
    def __init__(
        self, tours: Sequence[Tour], plans: Sequence[_Plan], reorder: Sequence[int], /
    ) -> None:
        """`reorder` is the work that each vehicle may spend on other orders, for each question."""
    def find(self, job: Job, delay: int, every: bool, work: Work, /) -> tuple[list[int], bool]:
        """Vehicles that could add the delayed job, and whether the others are ruled out."""

class Values:
    """Each player's Shapley values, in metres."""

    @property
    def total(self) -> int:
        """The vehicle's least distance for all the players, which `metres` sum to."""
    @property
    def metres(self) -> list[float]: ...
    @property
    def errors(self) -> list[float]:
        """The 95% half-widths of `metres`."""
    @property
    def signals(self) -> list[float]: ...

class Game:
    """A vehicle's whole day, with requests as players. A player with no job cannot be served.

    A subset with no feasible plan keeps the order `driven`, whose visits are (stop, player, 1 to
    board or -1 to alight), or (stop, -1, 0) for a break.
    """

    def __init__(
        self,
        shift: Shift,
        breaks: Job | None,
        players: Sequence[Job | None],
        driven: Sequence[tuple[int, int, int]],
    ) -> None: ...
    def solve(self, work: int, /) -> Values | None:
        """From every subset's proven least distance, or None if that takes more than the work."""
    def sweep(self, work: int, /) -> Values | None:
        """The same without listing subsets, for many players of whom few meet in time."""
    def sample(self, seed: int, work: int, /) -> Values:
        """An estimate. Past the work, it only draws the few subsets that any estimate needs."""
    def in_driven_order(self) -> list[float]:
        """The Shapley values if every subset, the empty one too, kept the order driven."""
