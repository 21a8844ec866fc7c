"""Non-parametric tests. Scores are losses: smaller is better, and infinity is the worst."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from evaluation.arrays import TOLERANCE, Floats

SIGNIFICANCE = 0.05

_EXACT_WITH_TIES = 16
_EXACT = 50
_MOST_SPLITS = 20_000


class SignTest(NamedTuple):
    """How often the first contender won, tied and lost, and the p-value of that."""

    wins: int
    ties: int
    losses: int
    p: float


class SignedRankTest(NamedTuple):
    """Wilcoxon's test of paired scores, with its effect size."""

    p: float
    rank_biserial: float
    """From -1, where the first always loses, to 1, where it always wins."""


class FriedmanTest(NamedTuple):
    """Whether the contenders' ranks differ over the blocks."""

    mean_ranks: Floats
    statistic: float
    p: float
    concordance: float
    """Kendall's W: 1 when every block ranks the contenders alike."""
    pair_p: list[float]
    """Unadjusted, for each pair of mean ranks in the order of `itertools.combinations`."""


def as_losses(values: Floats, larger_is_better: bool) -> Floats:
    """A front too small to have a value loses to every front that has one."""
    return np.where(np.isnan(values), np.inf, -values if larger_is_better else values)


def advantage(first: Floats, second: Floats) -> Floats:
    """How much smaller `first` is; exactly 0 where the two differ by rounding error or are both infinite."""
    tied = np.isclose(first, second, rtol=TOLERANCE, atol=0)
    with np.errstate(invalid="ignore"):
        return np.where(tied, 0.0, second - first)


def ranks(scores: Floats) -> Floats:
    """Ranks from 1 for the smallest. Scores that differ by rounding error share their mean rank."""
    order = np.argsort(scores, kind="stable")
    levels = np.zeros(len(scores))
    levels[order[1:]] = np.cumsum(advantage(scores[order[:-1]], scores[order[1:]]) != 0)
    return stats.rankdata(levels)


def ranks_in_order(points: Floats) -> Floats:
    """As `ranks`, of rows `(points, objectives)`, where any gain in one column outweighs all after it."""
    levels = np.column_stack([ranks(column) for column in points.T])
    return stats.rankdata(np.unique(levels, axis=0, return_inverse=True)[1].ravel())


def fewest_blocks(pairs: int = 1) -> int:
    """With fewer, no sign or signed-rank test is significant, once it is corrected for this many pairs."""
    return math.floor(math.log2(2 * max(1, pairs) / SIGNIFICANCE)) + 1


def rank_sum_test(first: Floats, second: Floats) -> float:
    """The two-sided p-value of Wilcoxon's rank-sum (Mann and Whitney's) test."""
    ranked, count = ranks(np.concatenate([first, second])), len(first)
    if not np.ptp(ranked) or not can_tell_apart(count, len(second)):
        return 1.0
    samples, distinct = (ranked[:count], ranked[count:]), len(set(ranked)) == len(ranked)
    if not distinct and min(count, len(second)) > 1 and math.comb(len(ranked), count) <= _MOST_SPLITS:
        test = stats.permutation_test(
            samples, lambda one, _, axis: one.sum(axis=axis), vectorized=True, n_resamples=np.inf
        )
        return float(test.pvalue)
    method = "exact" if distinct and len(ranked) <= _EXACT else "asymptotic"
    return float(stats.mannwhitneyu(*samples, method=method).pvalue)


def can_tell_apart(first: int, second: int) -> bool:
    """Whether the rank-sum test of samples of these sizes can be significant."""
    return SIGNIFICANCE * math.comb(first + second, first) > 2


def sign_test(first: Floats, second: Floats) -> SignTest:
    """Exact and two-sided. Ties are left out."""
    ahead = advantage(first, second)
    wins, losses = int((ahead > 0).sum()), int((ahead < 0).sum())
    p = float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0
    return SignTest(wins, len(ahead) - wins - losses, losses, p)


def signed_rank_test(first: Floats, second: Floats) -> SignedRankTest:
    """Wilcoxon's test, two-sided. Ties are left out."""
    ahead = advantage(first, second)
    ahead = ahead[ahead != 0]
    if len(ahead) < 2:
        return SignedRankTest(1.0, float(np.sign(ahead).sum()))
    sizes = ranks(np.abs(ahead))
    signed = np.sign(ahead) * sizes
    distinct = len(set(sizes)) == len(sizes)
    if not distinct and len(sizes) <= _EXACT_WITH_TIES:
        test = stats.permutation_test(
            (signed,), np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf
        )
    else:
        test = stats.wilcoxon(signed, method="exact" if distinct and len(sizes) <= _EXACT else "approx")
    return SignedRankTest(float(test.pvalue), float(signed.sum() / sizes.sum()))


def friedman_test(scores: Floats) -> FriedmanTest:
    """On scores `(blocks, contenders)`, corrected for ties. For two contenders it is exact: the sign test."""
    blocks, contenders = scores.shape
    ranked = np.array([ranks(block) for block in scores])
    mean_ranks, middle = ranked.mean(axis=0), (contenders + 1) / 2
    spread = ((ranked - middle) ** 2).sum()
    concordance = float(blocks * ((mean_ranks - middle) ** 2).sum() / spread) if spread else 0.0
    statistic = concordance * blocks * (contenders - 1)
    error = np.sqrt(contenders * (contenders + 1) / (6 * blocks))
    pair_p = [float(2 * stats.norm.sf(abs(a - b) / error)) for a, b in combinations(mean_ranks, 2)]
    p = float(stats.chi2.sf(statistic, contenders - 1))
    if contenders == 2:
        pair_p = [p := sign_test(*scores.T).p]
    return FriedmanTest(mean_ranks, statistic, p, concordance, pair_p)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjustment of a family of p-values, in their given order."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    stepped = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(stepped))
    return adjusted.tolist()


def superiority(first: Floats, second: Floats) -> float:
    """Vargha and Delaney's A: the chance that one of `first` beats one of `second`, a tie counting half."""
    ranked = ranks(np.concatenate([first, second]))
    beaten = ranked[len(first) :].sum() - len(second) * (len(second) + 1) / 2
    return float(beaten / (len(first) * len(second)))


def quantile(values: Floats, share: float, larger_is_better: bool = False) -> float:
    """As numpy's, but infinite values stay infinite. Undefined ones count as the worst."""
    if larger_is_better:
        return -quantile(-values, 1 - share)
    ordered = np.sort(values)
    if not len(ordered):
        return np.nan
    place = share * (len(ordered) - 1)
    low, high = ordered[int(np.floor(place))], ordered[int(np.ceil(place))]
    return float(high if low == high or not np.isfinite(high) else low + (high - low) * (place % 1))
