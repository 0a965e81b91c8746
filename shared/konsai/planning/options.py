"""How hard the dispatcher works. Everything is counted in work, so results repeat exactly."""

from dataclasses import dataclass, field
from functools import cached_property

DEFAULT_EFFORT = 2_000


@dataclass(frozen=True)
class Budget:
    """The work that one operation may take; a unit is about one diagram node."""

    whole: int = 200_000
    """One JOIN into the diagram of all plans."""
    partial: int = 60_000
    """A diagram of the plans near the current one."""
    orders: int = 20_000
    """An exact search over one vehicle's visit orders."""

    @cached_property
    def hurried(self) -> "Budget":
        return Budget(self.whole // 8, self.partial // 3, self.orders // 4)


@dataclass(frozen=True)
class Options:
    effort: int = DEFAULT_EFFORT
    """Rounds of fleet search after each request; 0 is none."""
    seed: int = 0
    moves: bool = True
    """Whether requests are moved between vehicles to avoid a rejection."""
    budget: Budget = field(default_factory=Budget)
    explains: bool = True
    """Whether a rejection gets its exact reason and other times, which are most of its work."""
