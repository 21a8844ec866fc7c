import numpy as np

from evaluation.readers import read_instance
from operators.fronts import best_rows
from operators.space import space_for


def test_pairing_gives_new_front_plans_made_of_known_parts():
    space, rng = space_for(read_instance("line-30x45").instance), np.random.default_rng(0)
    plans = space.score(space.decode(rng.random((60, len(space.key_levels)))))
    front, units = plans[best_rows(plans)], space.line.units
    children = space.pair(front, plans.genes, rng).plans
    assert (best_rows(front + children) >= len(front)).sum() == len(children) > 0
    for child in children.genes:
        assert (front.genes[:, :units] == child[:units]).all(axis=1).any()
        assert (plans.genes[:, units:] == child[units:]).all(axis=1).any()


def test_models_with_balances_of_their_own_take_them_from_different_plans():
    space, rng = space_for(read_instance("integrated-30x45").instance), np.random.default_rng(0)
    plans = space.score(space.decode(rng.random((60, len(space.key_levels)))))
    front = plans[best_rows(plans)]
    children, tried = space.pair(front, plans.genes, rng)
    assert tried > len(children) > 0
    np.testing.assert_array_equal(children.values, space.score(children.genes).values)
    known, made = space.layout.split(plans.genes), space.layout.split(children.genes)
    same = ((made.order[:, None] == known.order) & (made.station[:, None] == known.station)).all(axis=3)
    assert same.any(axis=1).all()
    assert not same.all(axis=2).any(axis=1).all()
