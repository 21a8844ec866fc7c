"""Array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-9
"""Values this close, relative to their size (or to 1, if smaller), are equal."""


def excess(amount: Floats, limit: Floats | float) -> Floats:
    """How far `amount` passes `limit`; rounding error and an infinite limit give 0."""
    return np.where(amount > limit + TOLERANCE * np.maximum(1.0, limit), amount - limit, 0.0)
