import numpy as np
import pytest

from evaluation.ranking.pairwise import consistency_of, geometric_mean, priorities_of, random_index

WEIGHTS = np.array([8.0, 4, 2, 1, 1])
NAMES = list("abcde")


def consistent():
    return WEIGHTS[:, None] / WEIGHTS


def test_a_consistent_matrix_gives_back_its_weights():
    assert priorities_of(consistent())[0] == pytest.approx(WEIGHTS / 16)
    check = consistency_of(consistent(), NAMES, "goal", "sales")
    assert (check.ratio, check.worst, check.judged_pairs) == (pytest.approx(0, abs=1e-12), None, 10)


def test_a_chain_of_judgements_is_enough():
    chain = np.where(np.abs(np.subtract.outer(range(5), range(5))) <= 1, consistent(), np.nan)
    assert priorities_of(chain)[0] == pytest.approx(WEIGHTS / 16)
    assert consistency_of(chain, NAMES, "goal", None).judged_pairs == 4


def test_the_ratio_of_three_items_matches_the_closed_form():
    matrix = np.array([[1, 2, 1 / 4], [1 / 2, 1, 3], [4, 1 / 3, 1]])
    eigenvalue = 1 + 24 ** (1 / 3) + 24 ** (-1 / 3)
    assert consistency_of(matrix, NAMES[:3], "goal", None).ratio == pytest.approx((eigenvalue - 3) / 2 / 0.58)


def test_the_worst_judgement_is_the_one_turned_round():
    matrix = consistent()
    matrix[0, 3], matrix[3, 0] = 1 / 8, 8
    worst = consistency_of(matrix, NAMES, "goal", None).worst
    assert (worst.first, worst.second, worst.judged, worst.implied) == ("d", "a", 8, pytest.approx(1 / 8))


def test_the_group_mean_is_geometric_over_those_who_judged():
    first = np.array([[1, 2, 5], [1 / 2, 1, np.nan], [1 / 5, np.nan, 1]])
    second = np.array([[1, 8, np.nan], [1 / 8, 1, np.nan], [np.nan, np.nan, 1]])
    mean = geometric_mean([first, second])
    assert mean[0] == pytest.approx([1, 4, 5])
    assert np.isnan(mean[1, 2])


@pytest.mark.parametrize("size", [5, 10, 11, 15, 30])
def test_the_random_index_is_that_of_random_matrices(size):
    scale = np.log([*range(1, 10), *(1 / np.arange(2, 10))])
    upper = np.triu(np.random.default_rng(0).choice(scale, (400, size, size)), 1)
    eigenvalues = np.linalg.eigvals(np.exp(upper - upper.transpose(0, 2, 1))).real.max(axis=1)
    assert random_index(size) == pytest.approx((eigenvalues.mean() - size) / (size - 1), rel=0.04)
