"""The part of scoring that every kind of line shares."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from evaluation.arrays import Floats

Run = TypeVar("Run")


def score_in_chunks(
    batch: Any,
    chunk: int,
    operate: Callable[[Any], Run],
    objectives: Sequence[Callable[[Run], Floats]],
    violation: Callable[[Run], Floats | float],
) -> tuple[Floats, Floats]:
    """As `Line.score`. Taking `chunk` plans at a time bounds memory and keeps the arrays in cache."""
    count = len(batch[0])
    values, violations = np.empty((count, len(objectives))), np.empty(count)
    for first in range(0, count, chunk):
        rows = slice(first, first + chunk)
        run = operate(batch._make(part[rows] for part in batch))
        for column, objective in enumerate(objectives):
            values[rows, column] = objective(run)
        violations[rows] = violation(run)
    return values, violations
