"""A scenario: a small road network, a driver, users, and what to study about them."""

from collections.abc import Collection, Hashable, Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, StrictBool, model_validator

from konsai.model.base import Id, Input, fault, nearest
from konsai.study import limits
from konsai.study.individuals import DRIVER, Driver, FieldPath, Individual, NodeId, User, Whole
from konsai.study.satiation import Satiation

PAPER = Path(__file__).with_name("paper.json")

_LONGEST_LISTS = {"nodes": limits.MAX_NODES, "links": limits.MAX_LINKS, "users": limits.MAX_USERS}


class Road(Input):
    """A link that takes one step."""

    origin: NodeId = Field(alias="from")
    destination: NodeId = Field(alias="to")
    distance: Whole = 1
    oneway: StrictBool = False

    @property
    def directions(self) -> list[tuple[str, str]]:
        ends = (self.origin, self.destination)
        return [ends] if self.oneway else [ends, (self.destination, self.origin)]


class EnRoute(Input):
    """Requests that each come at `time`, when the other users are booked."""

    time: Whole
    requests: list[Id] = Field(min_length=1)
    log: dict[Id, list[NodeId]] | None = None


class Scenario(Input):
    version: Literal[1] = 1
    name: Id | None = None
    steps: int = Field(strict=True, ge=1)
    nodes: list[NodeId] = Field(min_length=1)
    links: list[Road]
    driver: Driver
    users: list[User] = Field(min_length=1)
    coalition: list[Id] | None = Field(None, min_length=1)
    en_route: EnRoute | None = None
    satiation: Satiation = Satiation()
    fcfs_picks_from: Literal["all", "least_distance"] = "all"

    @property
    def individuals(self) -> dict[str, Individual]:
        return {DRIVER: self.driver, **{user.id: user for user in self.users}}

    @property
    def players(self) -> list[str]:
        """The users whose coalitions and orders are studied."""
        return self.coalition or [user.id for user in self.users]

    @property
    def distances(self) -> dict[tuple[str, str], int]:
        """The length of every move link, and of every stay link, from a node to itself."""
        moves = {ends: road.distance for road in self.links for ends in road.directions}
        return {(node, node): 0 for node in self.nodes} | moves

    @model_validator(mode="before")
    @classmethod
    def _refuse_long_lists(cls, data: Any) -> Any:
        if isinstance(data, dict):
            if "vehicles" in data and "stops" in data:
                raise fault("this is an area, not a scenario; play it with `konsai simulate`")
            for field, most in _LONGEST_LISTS.items():
                if isinstance(data.get(field), list) and len(data[field]) > most:
                    raise fault(limits.too_large(f"over {most} {field}"), field)
        return data

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        self._check_network()
        self._check_individual(self.driver, (DRIVER,))
        for i, user in enumerate(self.users):
            if user.id == DRIVER:
                raise fault(f"{DRIVER!r} is the driver's id", "users", i, "id")
            self._check_individual(user, ("users", i))
        _refuse_repeats((user.id, ("users", i, "id")) for i, user in enumerate(self.users))
        self._check_user_list(self.coalition or [], ("coalition",))
        if self.en_route:
            self._check_en_route(self.en_route)
        self._check_size()
        return self

    def _check_network(self) -> None:
        _refuse_repeats((node, ("nodes", i)) for i, node in enumerate(self.nodes))
        for i, road in enumerate(self.links):
            _require("node", road.origin, self.nodes, ("links", i, "from"))
            _require("node", road.destination, self.nodes, ("links", i, "to"))
            if road.origin == road.destination:
                raise fault("the link starts and ends at the same node", "links", i, "to")
        _refuse_repeats(
            (ends, ("links", i)) for i, road in enumerate(self.links) for ends in road.directions
        )

    def _check_individual(self, individual: Individual, at: FieldPath) -> None:
        for node, field in individual.node_references():
            _require("node", node, self.nodes, (*at, *field))
        _refuse_repeats(
            (activity.node, (*at, "activities", i, "node"))
            for i, activity in enumerate(individual.activities)
        )
        start, end = individual.window(self.steps)
        if end > self.steps:
            raise fault(f"is after the last time, {self.steps}", *at, "end")
        if start >= end:
            raise fault(f"is not before the end, {end}", *at, "start")
        if individual.arrival is not None and not start <= individual.arrival <= end:
            raise fault(f"is outside the window, {start} to {end}", *at, "arrival")

    def _check_user_list(self, names: list[str], at: FieldPath) -> None:
        for i, name in enumerate(names):
            _require("user", name, [user.id for user in self.users], (*at, i))
        _refuse_repeats((name, (*at, i)) for i, name in enumerate(names))

    def _check_en_route(self, en_route: EnRoute) -> None:
        time, individuals, links = en_route.time, self.individuals, self.distances
        self._check_user_list(en_route.requests, ("en_route", "requests"))
        for i, name in enumerate(en_route.requests):
            if (start := individuals[name].window(self.steps)[0]) < time:
                message = f"{name!r} starts at {start}, before its request comes at {time}"
                raise fault(message, "en_route", "requests", i)
        booked = [name for name in individuals if name not in en_route.requests]
        for name, nodes in (en_route.log or {}).items():
            at = ("en_route", "log", name)
            _require("booked individual", name, booked, at)
            start, end = individuals[name].window(self.steps)
            if start > time:
                raise fault(f"starts at {start}, so has no log at time {time}", *at)
            if len(nodes) != min(time, end) - start + 1:
                raise fault(f"needs a node for each time from {start} to {min(time, end)}", *at)
            if nodes[0] != individuals[name].origin:
                raise fault(f"is not the origin, {individuals[name].origin!r}", *at, 0)
            for i, ends in enumerate(pairwise(nodes), 1):
                if ends not in links:
                    raise fault(f"no link leads from {ends[0]!r} to {ends[1]!r}", *at, i)

    def _check_size(self) -> None:
        if self.steps > limits.MAX_STEPS:
            raise fault(limits.too_large(f"over {limits.MAX_STEPS} steps"), "steps")
        if len(self.players) > limits.MAX_COALITION:
            cause = f"the orders of over {limits.MAX_COALITION} users (name fewer in `coalition`)"
            raise fault(limits.too_large(cause), "coalition" if self.coalition else "users")
        variables = self.steps * len(self.distances) * len(self.individuals)
        if variables > limits.MAX_VARIABLES:
            cause = f"steps × links × individuals is {variables:,}, over {limits.MAX_VARIABLES:,}"
            raise fault(limits.too_large(cause))


def _require(noun: str, name: str, known: Collection[str], at: FieldPath) -> None:
    if name not in known:
        raise fault(f"unknown {noun} {name!r}{nearest(name, known)}", *at)


def _refuse_repeats(items: Iterable[tuple[Hashable, FieldPath]]) -> None:
    seen: set[Hashable] = set()
    for item, at in items:
        if item in seen:
            raise fault(f"{item!r} is repeated", *at)
        seen.add(item)
