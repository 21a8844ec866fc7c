import numpy as np
import pytest

from operators.space import space_for
from tests.paced_lines import random_paced


def random_genes(space, rng, count=12):
    keys = rng.random((count, len(space.key_levels)))
    keys[0], keys[1] = 0, 1
    return space.decode(keys)


def assert_well_formed(space, genes):
    """Complete, in precedence order, and unchanged by a trip through JSON."""
    plans = space.to_plans(genes)
    np.testing.assert_array_equal(space.from_plans(plans), genes)
    for plan, violation in zip(plans, space.score(genes).violation, strict=True):
        assessment = space.line.assess(plan)
        assert not any("must come after" in fault for fault in assessment.violations)
        assert assessment.feasible == (violation == 0)


@pytest.mark.parametrize("seed", range(40))
def test_operators_give_well_formed_plans_and_leave_their_arguments_alone(seed):
    space, rng = space_for(random_paced(seed)), np.random.default_rng(seed)
    genes = random_genes(space, rng)
    genes.setflags(write=False)
    mutants = genes
    for _ in range(20):
        mutants = space.mutate(mutants, rng)
    children = space.crossover(genes, mutants[::-1], rng)
    assert_well_formed(space, np.concatenate([genes[:4], mutants[:4], children, space.given()]))


@pytest.mark.parametrize("seed", range(40))
def test_keys_decode_to_the_plan_they_encode(seed):
    space, rng = space_for(random_paced(seed)), np.random.default_rng(seed)
    genes = random_genes(space, rng)
    for _ in range(0 if space.line.is_open else 30):
        genes = space.mutate(genes, rng)
    keys = space.encode(genes)
    assert ((keys >= 0) & (keys <= 1)).all()
    np.testing.assert_array_equal(space.decode(keys), genes)
