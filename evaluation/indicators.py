"""Indicators of a front's quality. Fronts are `(points, objectives)` arrays, every objective minimised.

Hypervolume ratio, IGD+ and additive epsilon measure convergence, on the scale of a reference front.
The others are the ones the source papers report; they describe a front's size, spread and position.
An indicator that a front is too small to have is NaN, or infinite where it is a distance to the reference.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import moocore
import numpy as np
from numpy.typing import ArrayLike

from evaluation.arrays import TOLERANCE, Flags, Floats

REFERENCE_POINT = 1.1
EXACT_HYPERVOLUME_SIZES = {5: 20_000, 6: 500, 7: 150, 8: 70, 9: 45, 10: 30}
"""Exact hypervolume takes time exponential in the objectives. Past these many points it is estimated."""
HYPERVOLUME_SAMPLES = 2**17
_BLOCK_CELLS = 2_000_000


def _equal(first: Floats, second: Floats) -> Flags:
    return np.abs(first - second) <= TOLERANCE * np.maximum(np.abs(first), np.abs(second))


def _levels(values: Floats) -> Floats:
    """Each value's rank in its column, equal within the tolerance where the values are."""
    order = np.argsort(values, axis=0, kind="stable")
    ordered = np.take_along_axis(values, order, axis=0)
    ranks = np.zeros(values.shape)
    ranks[1:] = np.cumsum(~_equal(ordered[1:], ordered[:-1]), axis=0)
    levels = np.empty(values.shape)
    np.put_along_axis(levels, order, ranks, axis=0)
    return levels


def pareto_front(values: ArrayLike) -> Floats:
    """The distinct non-dominated rows, sorted. Rounding error neither adds nor saves a point."""
    points = np.asarray(values, dtype=float)
    if len(points) < 2:
        return points.copy()
    points = points[np.lexsort(points.T[::-1])]
    return points[:1] if points.shape[1] == 1 else points[moocore.is_nondominated(_levels(points))]


@dataclass(frozen=True)
class Scale:
    """Maps each objective to [0, 1] over a reference front; a flat objective has range 1."""

    ideal: Floats
    span: Floats

    @classmethod
    def over(cls, reference: ArrayLike) -> Self:
        points = np.asarray(reference, dtype=float)
        if not len(points):
            raise ValueError("a scale needs at least one point")
        low, high = points.min(axis=0), points.max(axis=0)
        return cls(low, np.where(_equal(low, high), 1.0, high - low))

    def __call__(self, values: ArrayLike) -> Floats:
        return (np.asarray(values, dtype=float).reshape(-1, len(self.ideal)) - self.ideal) / self.span


def hypervolume(scaled: Floats) -> float:
    """The volume that points on a `Scale` dominate, up to the reference point."""
    inside = scaled[(scaled < REFERENCE_POINT).all(axis=1)]
    points, objectives = inside.shape
    if not points:
        return 0.0
    if objectives == 1:
        return float(REFERENCE_POINT - inside.min())
    if objectives < 5 or points <= EXACT_HYPERVOLUME_SIZES.get(objectives, 18):
        return float(moocore.hypervolume(inside, ref=REFERENCE_POINT))
    return float(moocore.hv_approx(inside, ref=REFERENCE_POINT, nsamples=HYPERVOLUME_SAMPLES))


class Reference:
    """A reference front with its scale, to measure many fronts against."""

    def __init__(self, front: ArrayLike, scale: Scale | None = None) -> None:
        self.front = pareto_front(front)
        self.scale = scale or Scale.over(self.front)
        self._scaled = self.scale(self.front)
        self._above_zero = np.abs(self.front.min(axis=0)) > TOLERANCE * np.abs(self.front).max(axis=0)
        self._volume = hypervolume(self._scaled)

    def hypervolume_ratio(self, front: ArrayLike) -> float:
        return hypervolume(self.scale(front)) / self._volume

    def igd_plus(self, front: ArrayLike) -> float:
        return self._distance(moocore.igd_plus, front, floor=0.0)

    def epsilon(self, front: ArrayLike) -> float:
        return self._distance(moocore.epsilon_additive, front, floor=-np.inf)

    def error_ratio(self, front: Floats) -> float:
        """The share of points that are not on the reference front."""
        if not len(front):
            return np.nan
        on_it = [
            np.any(np.all(_equal(block[:, None], self.front), axis=2), axis=1)
            for block in _blocks(front, self.front)
        ]
        return float(1.0 - np.concatenate(on_it).mean())

    def gaps(self, front: Floats) -> Floats:
        """`(objectives,)`: how far the front's best values lie above the reference's, in percent of those.

        Any value above a best of 0 is infinitely far from it.
        """
        return self._above_best(front.min(axis=0, initial=np.inf))

    def gap_to_ideal(self, front: Floats) -> float:
        """In percent, the largest gap in any objective of the point that comes nearest to being best in all.

        It suits a reference front of one point, where the hypervolume ratio is only ever 0 or 1.
        """
        return float(self._above_best(front).max(axis=1).min(initial=np.inf))

    def _above_best(self, found: Floats) -> Floats:
        best = self.front.min(axis=0)
        reached = np.isfinite(found) & _equal(found, best)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(reached, 0.0, 100 * (found - best) / np.where(self._above_zero, np.abs(best), 0))

    def gap(self, front: Floats) -> float:
        """The mean gap. Objectives whose best value is 0 count only when there are no others."""
        gaps = self.gaps(front)
        return float(gaps[self._above_zero].mean() if self._above_zero.any() else gaps.max())

    def _distance(self, measure: Callable[..., float], front: ArrayLike, floor: float) -> float:
        scaled = self.scale(front)
        if not len(scaled):
            return np.inf
        if scaled.shape[1] == 1:
            return max(floor, float(scaled.min() - self._scaled.min()))
        return float(measure(scaled, ref=self._scaled))


def hypervolume_ratio(front: ArrayLike, reference: ArrayLike) -> float:
    """Hypervolume of `front` over that of `reference`, on the reference's scale; 0 for an empty front."""
    return Reference(reference).hypervolume_ratio(front)


def _blocks(points: Floats, against: Floats) -> Iterator[Floats]:
    """Runs of `points` short enough that all their differences from `against` fit in a few megabytes."""
    rows = max(1, _BLOCK_CELLS // max(1, against.size))
    return (points[start : start + rows] for start in range(0, len(points), rows))


def mid(front: Floats) -> float:
    """Mean distance from the origin."""
    return float(np.linalg.norm(front, axis=1).mean()) if len(front) else np.nan


def normalised_mid(front: Floats, scale: Scale) -> float:
    """Mean distance from the ideal point, in units of each objective's range."""
    return mid(scale(front))


def sns(front: Floats) -> float:
    """Sample standard deviation of the distances from the origin."""
    return float(np.linalg.norm(front, axis=1).std(ddof=1)) if len(front) > 1 else _too_few(front)


def dm(front: Floats) -> float:
    """The diagonal of the front's bounding box."""
    return float(np.linalg.norm(np.ptp(front, axis=0))) if len(front) else np.nan


def spacing(front: Floats) -> float:
    """Sample standard deviation of each point's Manhattan distance to its nearest neighbour."""
    if len(front) < 2:
        return _too_few(front)
    # The smallest distance in each row is the point's own 0.
    nearest = [
        np.partition(np.abs(block[:, None] - front).sum(axis=2), 1, axis=1)[:, 1]
        for block in _blocks(front, front)
    ]
    return float(np.concatenate(nearest).std(ddof=1))


def diversification(front: Floats) -> float:
    """Root of the sum of each point's largest distance to another."""
    if not len(front):
        return np.nan
    farthest = [np.linalg.norm(block[:, None] - front, axis=2).max(axis=1) for block in _blocks(front, front)]
    return float(np.sqrt(np.concatenate(farthest).sum()))


def best_total(front: Floats) -> float:
    """The least sum of a point's objectives; with one objective, the best value."""
    return float(front.sum(axis=1).min(initial=np.inf))


def _too_few(front: Floats) -> float:
    """One point has no spread; no points have nothing to measure."""
    return 0.0 if len(front) else np.nan


class Indicator(NamedTuple):
    """A measure of a whole front against a reference."""

    title: str
    larger_is_better: bool
    measure: Callable[[Floats, Reference], float]
    """Takes a front from `pareto_front`."""


INDICATORS = {
    "hypervolume": Indicator("hypervolume ratio", True, lambda front, to: to.hypervolume_ratio(front)),
    "igd_plus": Indicator("IGD+", False, lambda front, to: to.igd_plus(front)),
    "epsilon": Indicator("additive epsilon", False, lambda front, to: to.epsilon(front)),
    "gap": Indicator("gap (%)", False, lambda front, to: to.gap(front)),
    "error_ratio": Indicator("error ratio", False, lambda front, to: to.error_ratio(front)),
    "nps": Indicator("NPS", True, lambda front, _: float(len(front))),
    "mid": Indicator("MID", False, lambda front, _: mid(front)),
    "normalised_mid": Indicator("normalised MID", False, lambda front, to: normalised_mid(front, to.scale)),
    "sns": Indicator("SNS", True, lambda front, _: sns(front)),
    "dm": Indicator("DM", True, lambda front, _: dm(front)),
    "spacing": Indicator("spacing", False, lambda front, _: spacing(front)),
    "diversification": Indicator("diversification", True, lambda front, _: diversification(front)),
    "best_total": Indicator("best total", False, lambda front, _: best_total(front)),
}
