import math

import numpy as np
import pytest

from evaluation.paced.sums import station_sums


@pytest.mark.parametrize("scale", [1, 0.1, 1e-7, 1e9])
@pytest.mark.parametrize(("balances", "stations"), [(1, 5), (1, 40), (4, 5)])
def test_sums_are_accurate_and_do_not_depend_on_the_batch(scale, balances, stations):
    rng = np.random.default_rng(0)
    amounts, station = (
        rng.integers(0, 99, (4, 50)) * float(scale),
        rng.integers(stations, size=(9, balances, 50)),
    )
    sums = station_sums(amounts, station, stations)
    for model, plan, place in np.ndindex(sums.shape):
        exact = math.fsum(amounts[model, station[plan, model % balances] == place])
        assert sums[model, plan, place] == pytest.approx(exact, rel=1e-14, abs=0)
    np.testing.assert_array_equal(station_sums(amounts, station[3:4], stations), sums[:, 3:4])
