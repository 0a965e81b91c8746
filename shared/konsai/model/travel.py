"""Stops and the roads between them."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from konsai.model.base import Id, Input, Text, fault
from konsai.model.limits import MAX_ALIASES, MAX_ROAD_M, MAX_ROAD_S, MAX_STOPS
from konsai.model.times import Date

MAX_SLOW_STOP_S = 3600
RoadSeconds = Annotated[int, Field(strict=True, ge=0, le=MAX_ROAD_S)]
RoadMetres = Annotated[int, Field(strict=True, ge=0, le=MAX_ROAD_M)]
_Row = Field(max_length=MAX_STOPS, fail_fast=True)
# Other threads can run during a Python call. Without any, a large matrix stops them for 0.5 s.
_Pause = AfterValidator(lambda row: row)


class Stop(Input):
    id: Id
    name: Text | None = None
    lat: float | None = Field(None, strict=True, ge=-90, le=90)
    lon: float | None = Field(None, strict=True, ge=-180, le=180)
    aliases: list[Text] = Field([], max_length=MAX_ALIASES)
    """Other names to find it by."""
    poles: list[Id] = Field([], max_length=MAX_ALIASES)
    """Other ids that name it in a request."""
    closed: list[Date] = Field([])
    house: bool = Field(False, strict=True)
    """A private address, which is never published."""
    approach_s: int = Field(0, strict=True, ge=0, le=MAX_SLOW_STOP_S)
    """Added to every drive to it, as for a narrow lane or a crowded forecourt."""
    exit_s: int = Field(0, strict=True, ge=0, le=MAX_SLOW_STOP_S)
    """Added to every drive from it."""


class Link(Input):
    origin: Id = Field(alias="from")
    destination: Id = Field(alias="to")
    duration_s: RoadSeconds
    distance_m: RoadMetres
    oneway: bool = Field(False, strict=True)


class Travel(Input):
    """Either two matrices in the order of the stops, or links."""

    duration_s: Annotated[list[Annotated[list[RoadSeconds | None], _Row, _Pause]], _Row] | None = (
        None
    )
    distance_m: Annotated[list[Annotated[list[RoadMetres | None], _Row, _Pause]], _Row] | None = (
        None
    )
    links: Annotated[list[Link], Field(fail_fast=True)] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        matrices = (self.duration_s is not None) + (self.distance_m is not None)
        if matrices != (2 if self.links is None else 0):
            raise fault("give either both duration_s and distance_m, or links")
        return self

    def check_matrices(self, stops: int) -> None:
        """Both matrices are square, and agree on where there is a road."""
        if self.duration_s is None or self.distance_m is None:
            return
        for name, matrix in (("duration_s", self.duration_s), ("distance_m", self.distance_m)):
            if len(matrix) != stops:
                raise fault(f"has {len(matrix)} rows for {stops} stops", "travel", name)
            for i, row in enumerate(matrix):
                if len(row) != stops:
                    raise fault(f"has {len(row)} entries for {stops} stops", "travel", name, i)
        for i, (seconds, metres) in enumerate(zip(self.duration_s, self.distance_m, strict=True)):
            if None not in metres:
                continue
            for j in range(stops):
                if i != j and metres[j] is None and seconds[j] is not None:
                    raise fault("is null, but duration_s is not", "travel", "distance_m", i, j)
