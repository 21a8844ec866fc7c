from math import inf, isnan, nan

import numpy as np
import pytest
from scipy import stats

from islands.studies.statistics import friedman_test, holm, quantile, sign_test, signed_rank_test, superiority


@pytest.mark.parametrize(
    ("wins", "losses", "p"), [(8, 0, 0.0078125), (5, 0, 0.0625), (4, 1, 0.375), (0, 0, 1)]
)
def test_the_sign_test_is_exact_and_leaves_out_ties(wins, losses, p):
    second = np.array([2.0] * wins + [0.0] * losses + [1 + 1e-13, 1])
    assert sign_test(np.ones(len(second)), second) == (wins, 2, losses, pytest.approx(p))


@pytest.mark.parametrize("size", [6, 30, 80])
def test_wilcoxon_agrees_with_scipy(size):
    first, second = np.random.default_rng(size).random((2, size))
    assert signed_rank_test(first, second).p == pytest.approx(stats.wilcoxon(first, second).pvalue)


def test_wilcoxon_is_exact_with_equal_differences():
    # Ranks 2, 2, 2 and 4, one 2 against: 4 of the 16 signings are as far out on each side.
    assert signed_rank_test(np.zeros(4), np.array([1, 1, -1, 3.0])) == pytest.approx((0.5, 0.6))
    assert signed_rank_test(np.zeros(8), np.ones(8)) == pytest.approx((2 / 256, 1))


def test_empty_fronts_lose_by_the_most_and_tie_with_each_other():
    first, second = np.array([1, 1, inf, 3]), np.array([inf, inf, inf, 1])
    assert sign_test(first, second)[:3] == (2, 1, 1)
    assert signed_rank_test(first, second).rank_biserial == pytest.approx(4 / 6)
    assert signed_rank_test(second, second) == (1, 0)


def test_friedman_agrees_with_scipy_under_ties():
    scores = np.random.default_rng(0).integers(0, 4, (12, 4)) + np.arange(4.0)
    test = friedman_test(scores)
    assert (test.statistic, test.p) == pytest.approx(tuple(stats.friedmanchisquare(*scores.T)))


def test_friedman_on_full_agreement_and_on_none():
    test = friedman_test(np.tile([1.0, 2, 3], (8, 1)))
    assert (test.mean_ranks.tolist(), test.statistic, test.concordance) == ([1, 2, 3], 16, 1)
    assert test.pair_p == pytest.approx([0.0455, 6.334e-5, 0.0455], rel=1e-3)
    assert friedman_test(np.tile([1.0, 2], (5, 1))).p == 0.0625
    assert friedman_test(np.ones((3, 2)))[1:4] == (0, 1, 0)


def test_holm_steps_down_and_never_reorders():
    assert holm([0.04, 0.01, 0.03, 0.9, 0.005]) == pytest.approx([0.09, 0.04, 0.09, 0.9, 0.025])
    assert holm([0.6, 0.7]) == [1, 1]


def test_superiority_counts_ties_as_half():
    assert superiority(np.array([1.0, 3]), np.array([2.0, 3, 4])) == 4.5 / 6


def test_quantiles_keep_infinity():
    assert quantile(np.array([1, 2, 4, 8, nan]), 0.25) == np.quantile([1, 2, 4, 8, 99], 0.25)
    assert [quantile(np.array([1, 2, inf]), share) for share in (0.5, 0.75, 1)] == [2, inf, inf]
    assert isnan(quantile(np.array([nan]), 0.5))
