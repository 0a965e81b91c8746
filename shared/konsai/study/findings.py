"""What a study finds. Its JSON is the output of `konsai study --json`."""

from typing import Any, Literal

from pydantic import BaseModel

from konsai.study.satiation import Satiation


class Group(BaseModel):
    """Users who ride together: their joint plans, and how many reach the least eq. 3."""

    users: list[str]
    plans: int
    distance: int | None = None
    optimal_plans: int = 0


class TimedSearch(BaseModel):
    """A JOIN and the eq. 2 search of its result."""

    plans: int
    cost: float | None
    join_s: float
    search_s: float


class EnRouteOutcome(BaseModel):
    """An en-route request, joined to all the plans and to just those that agree with the log."""

    booked: list[str]
    full: TimedSearch
    reduced: TimedSearch


class Track(BaseModel):
    """An individual's node at each time from `start`."""

    start: int
    nodes: list[str]


class Plan(BaseModel):
    """One of the `optimal_plans`: the first among the best by the other objective."""

    policy: Literal["so", "fcfs"]
    objective: Literal["cost", "distance"]
    accepted: list[str]
    rejected: list[str]
    cost: float
    distance: int
    optimal_plans: int
    tracks: dict[str, Track]


class Findings(BaseModel):
    version: Literal[1] = 1
    name: str | None
    satiation: Satiation
    paths: dict[str, int]
    joint_paths: dict[str, int]
    reduced_paths: dict[str, int]
    en_route: dict[str, EnRouteOutcome]
    so: list[Group]
    fcfs: list[Group]
    shapley: dict[str, float | None]
    optimum: Plan

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")
