"""Checks of the terms that docs/architecture.md adds. They run in a copy of the source that has the term."""

import numpy as np

import islands
from evaluation.exact.solve import solve_exact
from evaluation.paced.terms.forms import ByPlace, BySequence
from evaluation.readers import read_instance
from operators.pool import make_pool
from operators.space import Walks, space_for


def example(*objectives, **fields):
    return read_instance("line-6x8").instance.changed(objectives=list(objectives), **fields)


def walked(instance, name, form):
    """The ends of compiled walks, hot and cold, whose own values must equal the numpy definitions."""
    space, rng, heat = space_for(instance), np.random.default_rng(0), np.geomspace(30, 0.01, 12)
    assert space.is_compiled and isinstance(space.columns.forms[name], form)
    starts = space.decode(rng.random((len(heat), len(space.key_levels))))
    walks = Walks(np.ones((len(heat), len(space.objectives))), np.full(len(heat), 600), heat, heat / 3)
    pool = make_pool(np.empty((0, len(space.objectives))), space.width)
    stops, reached = space.improver.walker.run(starts, walks, pool, rng)
    ends = space.score(stops)
    assert (stops != starts).any()
    np.testing.assert_allclose(reached, np.column_stack([ends.values, ends.violation]), atol=1e-5)
    return ends


def check_the_objective():
    # Four of the six units are alike, and two others can part only two of their four pairs.
    result = solve_exact(example("repeats"), seconds=60)
    assert result.status == "optimal" and result.values.tolist() == [[2]]


def check_the_rule():
    for fields in ({}, {"assignment": "per-model"}):
        assert not walked(example("stoppage_risk", **fields), "max_tasks", ByPlace).violation[-1]
    for fields in ({}, {"assignment": "per-model"}, {"layout": "u"}, {"layout": "two-sided"}):
        # No balance keeps this limit, so the walks are held to numpy where the rule is broken too.
        assert walked(example("stoppage_risk", max_tasks=1, **fields), "max_tasks", ByPlace).violation.all()

    instance = example("stoppage_risk")
    run = islands.solve(instance, epochs=2, backend="inline")
    assert run.feasible and max(len(tasks) for plan in run.plans for tasks in plan["balance"]) == 3
    for line, least in ((instance, 12), (instance.changed(max_tasks=None), 32 / 3)):
        result = solve_exact(line, seconds=60, method="cp-sat", workers=1)
        assert result.status == "optimal" and np.isclose(result.values.item(), least)

    crowded = run.plans[0] | {"balance": [["T1", "T2", "T3", "T4", "T5"], ["T6", "T7"], ["T8"]]}
    breaches = space_for(instance).line.assess(crowded).breaches
    assert [(each.rule, each.model, each.stations, each.amount) for each in breaches] == [
        ("max_tasks", model, ("S1",), 2) for model in ("M1", "M2", "M3")
    ]


def check_the_sequence_term():
    instance = read_instance("line-30x45").instance.changed(objectives=["late_work", "utility_work"])
    for cyclic in (True, False):
        walked(instance.changed(cyclic=cyclic), "late_work", BySequence)
