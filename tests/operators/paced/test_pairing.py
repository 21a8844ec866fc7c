import numpy as np

from evaluation.readers import read_instance
from operators.fronts import best_rows
from operators.space import space_for


def test_pairing_gives_new_front_plans_made_of_known_parts():
    space, rng = space_for(read_instance("line-30x45").instance), np.random.default_rng(0)
    plans = space.score(space.decode(rng.random((60, len(space.key_levels)))))
    front, units = plans[best_rows(plans)], space.line.units
    children = space.score(space.pair(front, plans.genes, rng))
    assert (best_rows(front + children) >= len(front)).sum() == len(children) > 0
    for child in children.genes:
        assert (front.genes[:, :units] == child[:units]).all(axis=1).any()
        assert (plans.genes[:, units:] == child[units:]).all(axis=1).any()
