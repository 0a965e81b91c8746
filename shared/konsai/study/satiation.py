"""Eq. 1: how a stay loses its appeal over time. The paper gives a threshold and no curve."""

import math
from fractions import Fraction
from typing import Literal

from pydantic import StrictBool

from konsai.model.base import Input

Curve = Literal["linear", "log", "step", "flip", "fading", "none"]
Count = Literal["total", "unbroken", "pooled"]


class Satiation(Input):
    """One interpretation of eq. 1. It changes negative stay costs, where there is a threshold."""

    curve: Curve = "linear"
    count: Count = "total"
    after_least_stay: StrictBool = True
    counts_own_step: StrictBool = False
    activities_only: StrictBool = False

    def cost(
        self, first_cost: Fraction, ordinary: Fraction, stayed: int, least_stay: int, threshold: int
    ) -> Fraction:
        """The cost of staying one more step, after `stayed` steps."""
        counted = stayed + self.counts_own_step - least_stay * self.after_least_stay
        part_of_threshold = Fraction(max(0, counted), threshold)
        match self.curve:
            case "linear":
                return first_cost * (1 - part_of_threshold)
            case "log":
                return first_cost * (
                    1 - Fraction(math.log1p(part_of_threshold * threshold) / math.log1p(threshold))
                )
            case "step":
                return first_cost if part_of_threshold < 1 else ordinary
            case "flip":
                return first_cost if part_of_threshold < 1 else -first_cost
            case "fading":
                return ordinary + (first_cost - ordinary) * Fraction(math.exp(-part_of_threshold))
            case "none":
                return first_cost
