"""The limits of the link-level model, whose diagrams grow with the product of its users."""

from konsai.model.errors import InputError, Problem

MAX_NODES = 50
MAX_LINKS = 100
MAX_STEPS = 100
MAX_USERS = 8
MAX_COALITION = 6
# Graphillion recurses once a variable, and ends the process at a depth of 8,192.
MAX_VARIABLES = 6_000
MAX_DIAGRAM_NODES = 400_000
MAX_WORK = 3_000_000


def too_large(cause: str) -> str:
    return f"too large for the link-level model: {cause}; use `konsai simulate` for a day this size"


class StudyBudget:
    """The work a study may do, in nodes and states, so that every machine refuses alike."""

    def __init__(self, work: int = MAX_WORK) -> None:
        self._work = work
        self.spent = 0

    def spend(self, work: int) -> None:
        self.require_room_for(work)
        self.spent += work

    def require_room_for(self, work: int) -> None:
        """Refuse now if work that is still to come would not fit."""
        if self.spent + work > self._work:
            cause = f"it would need over {self._work:,} diagram nodes and search states"
            raise InputError(Problem(too_large(cause)))

    def pay_for_diagram(self, nodes: int) -> None:
        """Pay for a diagram in advance, since Graphillion cannot be stopped once it has begun."""
        if nodes > MAX_DIAGRAM_NODES:
            cause = f"one JOIN may take {nodes:,} nodes, and the limit is {MAX_DIAGRAM_NODES:,}"
            raise InputError(Problem(too_large(cause)))
        self.spend(nodes)
