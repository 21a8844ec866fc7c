"""Taguchi's orthogonal arrays, signal-to-noise ratios and main effects."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import stats

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.errors import InputError, unknown

DESIGNS = {"L9": (3, 2), "L16": (4, 2), "L25": (5, 2), "L27": (3, 3)}
"""Levels per factor, and the power of that which gives the trials."""

_TIMES_IN_GF4 = np.array([[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]])


def orthogonal_array(name: str) -> Ints:
    """Levels from 0, `(trials, columns)`. Any two columns hold every pair of levels equally often.

    A trial is a vector over the finite field of the levels, and a column is a linear form of it.
    """
    levels, power = DESIGNS[name]
    trials = np.array(list(product(range(levels), repeat=power)))
    forms = trials[[vector[np.flatnonzero(vector)[0]] == 1 if vector.any() else False for vector in trials]]
    forms = forms[:, ::-1]
    if levels == 4:
        return np.bitwise_xor.reduce(_TIMES_IN_GF4[trials[:, None], forms], axis=2)
    return trials @ forms.T % levels


def design_for(level_counts: Sequence[int], name: str | None = None) -> tuple[str, Ints]:
    """The named design, or the smallest that fits, with its levels `(trials, factors)`."""
    if name is not None and name not in DESIGNS:
        raise InputError(unknown("design", name, DESIGNS), "design")
    for each in [name] if name else DESIGNS:
        array = orthogonal_array(each)
        if set(level_counts) == {DESIGNS[each][0]} and len(level_counts) <= array.shape[1]:
            # L27's columns 1, 2 and 5 are a full factorial; the others carry their interactions.
            first = [0, 1, 4, 8, 9, 11, 12] if each == "L27" else []
            columns = first + [column for column in range(array.shape[1]) if column not in first]
            return each, array[:, columns[: len(level_counts)]]
    offered = "; ".join(
        f"{each} takes up to {orthogonal_array(each).shape[1]} factors of {levels} levels"
        for each, (levels, _) in DESIGNS.items()
    )
    counts = ", ".join(map(str, level_counts))
    raise InputError(f"factors with {counts} levels do not fit {name or 'any design'}: {offered}", "factors")


def signal_to_noise(responses: Floats, larger_is_better: bool) -> float:
    """In decibels, over one trial's replications; larger is better either way.

    A response of 0 gives minus infinity where large is good; all of them 0 give infinity where small is.
    """
    with np.errstate(divide="ignore"):
        return float(-10 * np.log10(np.mean(np.square(responses) ** (-1.0 if larger_is_better else 1.0))))


def main_effects(design: Ints, per_trial: Floats) -> Floats:
    """`(factors, levels)`: the mean over the trials that have each level; NaN past a factor's last."""
    effects = np.full((design.shape[1], design.max() + 1), np.nan)
    with np.errstate(invalid="ignore"):
        for factor, column in enumerate(design.T):
            for level in np.unique(column):
                effects[factor, level] = per_trial[column == level].mean()
    return effects


class Variance(NamedTuple):
    """A row of an analysis of variance. `f` and `p` are NaN for the error, and where there is none."""

    freedom: int
    squares: float
    f: float = np.nan
    p: float = np.nan


def analysis_of_variance(design: Ints, responses: Floats, blocked: bool = False) -> list[Variance]:
    """A row for each factor, one for the blocks if `blocked`, and one for the error, with all interactions.

    `responses` is `(trials, replications)`. If `blocked`, a column is one instance and seed throughout.
    """
    centred = responses - responses.mean()
    effects = main_effects(design, centred.mean(axis=1))
    fits = [own[column][:, None] for own, column in zip(effects, design.T, strict=True)]
    freedoms = [len(set(column)) - 1 for column in design.T]
    if blocked:
        fits, freedoms = [*fits, centred.mean(axis=0)], [*freedoms, responses.shape[1] - 1]
    fits, freedoms = [*fits, centred - sum(fits)], [*freedoms, responses.size - 1 - sum(freedoms)]
    squares = np.array([np.square(np.broadcast_to(fit, responses.shape)).sum() for fit in fits])
    squares[squares <= TOLERANCE**2 * np.square(responses).sum()] = 0.0
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = (squares / freedoms)[:-1] / (squares[-1] / freedoms[-1])
    tests = zip(
        freedoms,
        squares.tolist(),
        ratios.tolist(),
        stats.f.sf(ratios, freedoms[:-1], freedoms[-1]).tolist(),
        strict=False,
    )
    return [*map(Variance._make, tests), Variance(freedoms[-1], float(squares[-1]))]


def predicted(effects: Floats, chosen: Sequence[int]) -> float:
    """What the additive model expects at the chosen level of each factor."""
    with np.errstate(invalid="ignore"):
        overall = np.nanmean(effects[0])
        return float(overall + (effects[np.arange(len(effects)), list(chosen)] - overall).sum())
