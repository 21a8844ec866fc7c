import numpy as np
import pytest

from evaluation.errors import InputError
from islands.storage import plans
from operators.space import space_for
from tests.paced_lines import random_paced


def survives_spelling(space, genes):
    try:
        return np.array_equal(space.from_plans(space.to_plans(genes)), genes)
    except (InputError, IndexError):
        return False


@pytest.mark.parametrize("seed", range(40))
def test_plans_in_bulk_equal_plans_one_by_one(seed, monkeypatch):
    space, rng = space_for(random_paced(seed)), np.random.default_rng(seed)
    monkeypatch.setattr(plans, "_CHUNK_ENTRIES", 3 * space.width)
    genes = space.decode(rng.random((7, len(space.key_levels))))
    assert isinstance(space, plans.BulkSpace)
    assert plans.PlanColumns(space).of(genes).to_pylist() == space.to_plans(genes)
    assert plans.are_plans(space, genes)
    for _ in range(20):
        changed = genes[:1].copy()
        changed[0, rng.integers(space.width)] += rng.choice([-1, 1, 9000])
        assert plans.are_plans(space, changed) == survives_spelling(space, changed)
