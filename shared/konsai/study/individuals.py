"""The driver and the users of a scenario."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from konsai.model.base import Id, Input
from konsai.study.limits import MAX_NODES

DRIVER = "driver"

NodeId = Annotated[Id, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
Whole = Annotated[int, Field(strict=True, ge=0, le=1_000_000)]
Positive = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]
Cost = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
FieldPath = tuple[str | int, ...]


class Activity(Input):
    """At least `stay` steps at a node, in total."""

    node: NodeId
    stay: Positive


class Costs(Input):
    """What a step costs an individual in eq. 2."""

    move: Cost = 1
    stay: Cost = 1
    stay_at: dict[NodeId, Cost] = Field({}, max_length=MAX_NODES)
    threshold: Positive | None = None
    discount: float = Field(1, strict=True, gt=0, le=1)


class Individual(Input):
    origin: NodeId = Field(alias="from")
    destination: NodeId = Field(alias="to")
    activities: list[Activity] = Field([], max_length=MAX_NODES)
    arrival: Whole | None = None
    costs: Costs = Costs()

    def window(self, steps: int) -> tuple[int, int]:
        """When the individual is at its origin, and when at its destination."""
        return 0, steps

    def node_references(self) -> Iterator[tuple[str, FieldPath]]:
        yield self.origin, ("from",)
        yield self.destination, ("to",)
        for i, activity in enumerate(self.activities):
            yield activity.node, ("activities", i, "node")
        for node in self.costs.stay_at:
            yield node, ("costs", "stay_at", node)


class Driver(Individual):
    capacity: Whole


class User(Individual):
    id: Id
    kind: Literal["passenger", "parcel"] = "passenger"
    start: Whole = 0
    end: Whole | None = None
    load: Whole = 1

    def window(self, steps: int) -> tuple[int, int]:
        return self.start, steps if self.end is None else self.end
