from collections import Counter
from itertools import combinations
from math import inf, log10

import numpy as np
import pytest

from evaluation.errors import InputError
from islands.studies.tuning.taguchi import (
    design_for,
    main_effects,
    orthogonal_array,
    predicted,
    signal_to_noise,
)


@pytest.mark.parametrize(
    ("name", "shape", "levels"),
    [("L9", (9, 4), 3), ("L16", (16, 5), 4), ("L25", (25, 6), 5), ("L27", (27, 13), 3)],
)
def test_any_two_columns_hold_every_pair_of_levels_equally_often(name, shape, levels):
    array = orthogonal_array(name)
    assert array.shape == shape
    for first, second in combinations(array.T, 2):
        assert list(Counter(zip(first, second, strict=True)).values()) == [shape[0] // levels**2] * levels**2


def test_the_smallest_design_that_fits_is_chosen():
    chosen = [design_for(counts)[0] for counts in ([3] * 4, [3] * 5, [4] * 3, [5] * 6)]
    assert chosen == ["L9", "L27", "L16", "L25"]
    assert len(np.unique(design_for([3] * 3, "L27")[1], axis=0)) == 27


@pytest.mark.parametrize(("counts", "name"), [([3, 4], None), ([4] * 6, None), ([2, 2], None), ([3], "L16")])
def test_factors_that_fit_no_design_are_refused(counts, name):
    with pytest.raises(InputError, match="L9 takes up to 4 factors of 3 levels"):
        design_for(counts, name)


def test_signal_to_noise():
    assert signal_to_noise(np.array([1.0, 2]), True) == pytest.approx(-10 * log10(0.625))
    assert signal_to_noise(np.array([1.0, 2]), False) == pytest.approx(-10 * log10(2.5))
    assert (signal_to_noise(np.array([0.0, 2]), True), signal_to_noise(np.zeros(2), False)) == (-inf, inf)


def test_an_additive_response_is_predicted_at_an_untried_point():
    _, design = design_for([3, 3, 3])
    assert [2, 2, 2] not in design.tolist()
    assert predicted(main_effects(design, design @ [1.0, 10, 100]), [2, 2, 2]) == pytest.approx(222)
