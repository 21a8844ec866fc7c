import json

import numpy as np
import pytest

from evaluation.exact.solve import solve_exact
from evaluation.readers import read_instance

PACED = ["line-small", "integrated-small", "cost-small", "stoppage-small"]
TWO_SIDED = [f"two-sided-small-{number}" for number in range(1, 6)]
TWO_SIDED += ["two-sided-large-1", "two-sided-large-4"]


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, "auto") for name in PACED + TWO_SIDED]
    + [("integrated-small", "cp-sat"), ("cost-small", "cp-sat")],
)
def test_the_known_front_is_proven(reference, name, method):
    if name in PACED:
        pytest.importorskip("ortools")
    known = json.loads((reference / "cases" / "fronts.json").read_text())[name]["front"]
    result = solve_exact(read_instance(reference / "instances" / f"{name}.json").instance, 600, method=method)
    assert result.status == "optimal"
    np.testing.assert_allclose(result.values, sorted(known), atol=1e-6, rtol=0)
    assert not result.gaps.any()
