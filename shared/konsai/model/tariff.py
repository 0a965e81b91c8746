"""What an area charges."""

from typing import Self

from pydantic import Field, model_validator

from konsai.model.base import Input, fault
from konsai.model.limits import MAX_MONEY, MAX_RATE


class Tariff(Input):
    currency: str = Field("JPY", min_length=1, max_length=16)
    cost_per_km: float = Field(100, strict=True, ge=0, le=MAX_RATE)
    recovery: float = Field(1, strict=True, ge=0, le=1000)
    minimum: int = Field(0, strict=True, ge=0, le=MAX_MONEY)
    maximum: int | None = Field(None, strict=True, ge=0, le=MAX_MONEY)

    @model_validator(mode="after")
    def _bounds_in_order(self) -> Self:
        if self.maximum is not None and self.maximum < self.minimum:
            raise fault("is below the minimum", "maximum")
        return self
