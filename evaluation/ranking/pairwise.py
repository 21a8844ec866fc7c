"""Priorities and consistency of pairwise comparison matrices.

Entry [a, b] says how many times a outweighs b. It is NaN where the pair was not judged.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evaluation.arrays import Floats

CONSISTENT = 0.1
"""The largest consistency ratio that is usually accepted."""

_RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}


@dataclass(frozen=True)
class Outlier:
    """`first` was judged `judged` times `second`; the matrix's other judgements imply `implied`."""

    first: str
    second: str
    judged: float
    implied: float


@dataclass(frozen=True)
class Consistency:
    """One matrix checked. `decision_maker` is None for the group's; `worst` is set above 0.1."""

    regarding: str
    items: list[str]
    decision_maker: str | None
    judged_pairs: int
    ratio: float
    worst: Outlier | None


def random_index(size: int) -> float:
    """The mean consistency index of random matrices: Saaty's table, then Alonso and Lamata's linear fit."""
    return _RANDOM_INDEX.get(size) or (1.7699 * size - 4.3513) / (size - 1)


def priorities_of(matrix: Floats) -> tuple[Floats, float]:
    """The principal eigenvector, summing to 1, and its eigenvalue.

    A pair that was not judged counts as agreeing with the result (Harker's method).
    """
    missing = np.isnan(matrix)
    values, vectors = np.linalg.eig(np.where(missing, 0.0, matrix) + np.diag(missing.sum(axis=1)))
    principal = values.real.argmax()
    vector = np.abs(vectors[:, principal])
    return vector / vector.sum(), float(values[principal].real)


def geometric_mean(matrices: Sequence[Floats]) -> Floats:
    """Each pair's mean over those who judged it."""
    logarithms = np.log(np.stack(matrices))
    judges = (~np.isnan(logarithms)).sum(axis=0)
    return np.where(judges > 0, np.exp(np.nansum(logarithms, axis=0) / np.maximum(judges, 1)), np.nan)


def consistency_of(
    matrix: Floats, items: list[str], regarding: str, decision_maker: str | None
) -> Consistency:
    """How well one matrix of pairwise comparisons agrees with itself."""
    size = len(items)
    priorities, eigenvalue = priorities_of(matrix)
    ratio = max(0.0, eigenvalue - size) / (size - 1) / random_index(size) if size > 2 else 0.0
    worst = _worst(matrix, priorities, items) if ratio > CONSISTENT else None
    judged_pairs = (int((~np.isnan(matrix)).sum()) - size) // 2
    return Consistency(regarding, items, decision_maker, judged_pairs, ratio, worst)


def _worst(matrix: Floats, priorities: Floats, items: list[str]) -> Outlier:
    misfit = np.abs(np.log(matrix * priorities / priorities[:, None]))
    first, second = np.unravel_index(np.nanargmax(misfit.round(9)), misfit.shape)
    if matrix[first, second] < 1:
        first, second = second, first
    without = matrix.copy()
    without[first, second] = without[second, first] = np.nan
    others, _ = priorities_of(without)
    return Outlier(
        items[first], items[second], float(matrix[first, second]), float(others[first] / others[second])
    )
