"""The little of a request that the figures need. A whole one is slow to read."""

from pydantic import BaseModel, Field

from konsai.model.request import Kind, Leg


class Way(BaseModel):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    alight_s: int = Leg.model_fields["alight_s"].default


class Trip(BaseModel):
    id: str
    kind: Kind
    legs: list[Way]
    load: dict[str, int] | None = None
    party: dict[str, int] | None = None
    rider: str | None = None
