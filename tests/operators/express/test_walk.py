import numpy as np
import pytest

from operators.space import space_for
from tests.express_lines import random_express
from tests.walking import (
    assert_a_feasible_front,
    assert_round_trips,
    assert_walks_leave_no_trace,
    short_walks,
)


@pytest.mark.parametrize("seed", range(80))
def test_incremental_values_equal_the_numpy_definitions(seed):
    space = space_for(random_express(seed))
    walked, reached = space.walk(*short_walks(space, np.random.default_rng(seed)))
    ends = space.score(walked.ends)
    np.testing.assert_allclose(reached[:, :-1], ends.values, rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(reached[:, -1], ends.violation, atol=1e-5)
    assert_a_feasible_front(space, walked.found)
    assert_round_trips(space, walked.found[:5])


@pytest.mark.parametrize("seed", range(8))
def test_a_walk_does_not_depend_on_the_walks_before_it(seed):
    assert_walks_leave_no_trace(*(space_for(random_express(seed)) for _ in range(2)))
