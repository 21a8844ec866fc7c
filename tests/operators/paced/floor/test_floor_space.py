import numpy as np
import pytest
from operators.paced.floor import construction
from tests.floor_lines import plain_score, random_floor

from operators.pool import make_pool
from operators.population import Population
from operators.space import Walks, space_for

SEEDS = range(35)


def random_plans(space, rng, count=6):
    genes = space.decode(rng.random((count, len(space.key_levels))))
    for _ in range(3):
        genes = space.mutate(genes, rng)
    return np.concatenate(
        [genes, space.crossover(genes, genes[::-1], rng), space.decode(space.encode(genes))]
    )


def test_every_operator_gives_whole_plans_that_score_as_defined():
    verdicts = set()
    for seed in SEEDS:
        instance, rng = random_floor(seed), np.random.default_rng(seed)
        space, data = space_for(instance), instance.to_json()
        scored = space.score(np.concatenate([random_plans(space, rng, 3), space.given()]))
        assert space.are_plans(scored.genes)
        for plan, values, violation in zip(
            space.to_plans(scored.genes), scored.values, scored.violation, strict=True
        ):
            assessment = space.line.assess(plan)
            assert list(assessment.objectives.values()) == pytest.approx(values.tolist(), abs=1e-9)
            assert assessment.feasible == (violation == 0)
            takt = instance.takt or assessment.objectives.get("takt", 1e9)
            fits, expected = plain_score(data, plan, takt)
            assert fits == (not any("takt" in fault for fault in assessment.violations))
            for name in expected.keys() & assessment.objectives.keys():
                assert assessment.objectives[name] == pytest.approx(expected[name], abs=1e-8)
            for shorter in (
                np.linspace(0.3, 0.9999, 20) * takt if instance.finds_takt and not violation else ()
            ):
                fits, expected = plain_score(data, plan, shorter)
                assert not fits or expected["operators"] > instance.max_operators
            verdicts.add(assessment.feasible)
    assert verdicts == {True, False}


def test_a_walk_keeps_the_same_values_as_numpy():
    compared = set()
    for seed in SEEDS:
        instance, rng = random_floor(seed), np.random.default_rng(seed)
        names = [
            name for name in instance.objectives if space_for(instance.changed(objectives=[name])).is_compiled
        ]
        space = space_for(instance.changed(objectives=names))
        starts = random_plans(space, rng, 2)
        walks = Walks(rng.random((6, len(names))) + 0.01, np.full(6, 300), np.full(6, 30.0), np.full(6, 0.1))
        pool = make_pool(np.empty((0, len(names))), space.width)
        ends, reached = space.walker.anneal(starts, np.full(6, space.line.stations), walks, pool, rng)
        scored = space.score(ends)
        assert scored.values == pytest.approx(reached[:, :-1], abs=1e-6), (seed, names)
        assert np.array_equal(scored.violation > 0, reached[:, -1] > 0)
        assert all(space.line.assess(plan).feasible for plan in space.to_plans(ends[scored.violation == 0]))
        assert not space.score(space.improve(starts, walks, scored.values[:0], rng).found).violation.any()
        compared |= {*names}
    assert len(compared) == 16


@pytest.mark.parametrize("goal", ["stations", "operators", "takt", "cycle_time", "peak_load"])
def test_built_plans_are_feasible_and_no_plan_beats_a_bound(goal, monkeypatch):
    monkeypatch.setattr(construction, "FIRST_NODES", 50_000)
    asked = built = met = 0
    for seed in SEEDS:
        instance, rng = random_floor(seed), np.random.default_rng(seed)
        if goal not in instance.objectives:
            continue
        space = space_for(instance.changed(objectives=[goal]))
        genes, bound = space.construct(Population.empty(space.width, 1), 0, rng)
        own, others = space.score(genes), space.score(random_plans(space, rng))
        assert not own.violation.any()
        assert [fault for plan in space.to_plans(genes) for fault in space.line.assess(plan).violations] == []
        feasible = (own + others[others.violation == 0]).values
        bound = max(bound, space.lower_bound)
        assert (feasible >= bound - 1e-9).all(), seed
        asked, built, met = (
            asked + bool(len(feasible)),
            built + bool(len(own)),
            met + (feasible <= bound + 1e-9).any(),
        )
    assert built >= 0.95 * asked and met
