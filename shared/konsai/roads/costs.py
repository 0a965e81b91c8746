"""A drive's cost is one number: milliseconds in the high bits, and decimetres in the low ones.

So of two ways that take equally long the shorter wins, and one search gives both figures. A double
holds it exactly for up to 149 hours and 1,677 km.
"""

import numpy as np
from numpy.typing import ArrayLike

from konsai.model.road_lines import Floats

MILLISECOND = float(1 << 24)

Matrix = list[list[int | None]]


def cost_of(metres: ArrayLike, kmh: ArrayLike) -> Floats:
    milliseconds = np.rint(np.multiply(metres, 3600) / np.asarray(kmh))
    cost: Floats = milliseconds * MILLISECOND + np.rint(np.multiply(metres, 10))
    return cost


def seconds_and_metres(costs: Floats) -> tuple[Floats, Floats]:
    """NaN where there is no way.

    Seconds are rounded up, so that a way through a third stop never seems faster than the fastest.
    """
    milliseconds, decimetres = np.divmod(np.where(np.isinf(costs), np.nan, costs), MILLISECOND)
    return np.ceil(milliseconds / 1000), np.rint(decimetres / 10)


def as_matrix(figures: Floats) -> Matrix:
    """As an area holds it: None in place of NaN."""
    rows: Matrix = []
    for row in figures:
        missing = np.isnan(row)
        whole = np.where(missing, 0, row).astype(np.int64)
        rows.append(np.where(missing, None, whole).tolist() if missing.any() else whole.tolist())  # type: ignore[call-overload]
    return rows
