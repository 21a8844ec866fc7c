"""The operators and the walk, on random combinations of every feature."""

from functools import cache

import numpy as np
import pytest

from evaluation.kinds import parse_instance
from evaluation.paced.terms.term import RULES, TERMS
from operators.space import space_for
from tests.combined_lines import applicable, random_line
from tests.plain_scorer import PlainScore
from tests.walking import assert_walks_equal_numpy, short_walks, varied_genes

SEEDS = range(120)
SIZES = [(6, 5), (14, 9), (3, 2), (24, 12)]
"""Tasks and units."""


@cache
def line_of(seed):
    """Every fifth has all the objectives that apply."""
    data = random_line(seed, *SIZES[seed % len(SIZES)])
    return parse_instance(data if seed % 5 else data | {"objectives": applicable(data)})


def compiled_part(instance):
    """The space of the objectives that walks can keep; None if there is none, or a rule rules walks out."""
    if (space := space_for(instance)).is_compiled:
        return space
    names = [name for name in instance.objectives if TERMS[name].form(space.line)]
    return space if names and (space := space_for(instance.changed(objectives=names))).is_compiled else None


def assert_well_formed(space, genes):
    """Complete, in precedence order, on permitted sides, and with held positions as they must be."""
    line, (sequence, order, _, side, _) = space.line, space.layout.split(genes)
    assert genes.dtype == np.int16 and space.are_plans(genes)
    assert ((sequence == line.held) | (line.held < 0)).all()
    turn = np.argsort(order, axis=2)
    for task, earlier in enumerate(line.predecessors):
        assert (turn[..., list(earlier)] < turn[..., [task]]).all()
    if line.two_sided:
        assert ((side == line.task_sides) | (line.task_sides > 1)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_operator_gives_well_formed_plans(seed):
    space, rng = space_for(line_of(seed)), np.random.default_rng(seed)
    genes = varied_genes(space, rng)
    for _ in range(3):
        genes = space.mutate(space.crossover(genes, genes[::-1], rng), rng)
    genes = np.concatenate([genes, varied_genes(space, rng), space.given()])
    genes.setflags(write=False)
    keys, scored = space.encode(genes), space.score(genes)
    assert ((keys >= 0) & (keys <= 1)).all()
    made = [space.construct(scored, attempt, rng).genes for attempt in range(2)]
    made += [space.decode(keys), space.begin(genes, rng), space.pair(scored[:3], genes, rng).plans.genes]
    assert_well_formed(space, np.concatenate([genes, *made]))


@pytest.mark.parametrize("seed", SEEDS)
def test_incremental_values_equal_the_numpy_definitions(seed):
    space, rng = compiled_part(line_of(seed)) or space_for(line_of(seed)), np.random.default_rng(seed)
    starts, walks, known, _ = short_walks(space, rng, moves=600)
    if space.is_compiled:
        starts = space.begin(starts, rng)
        assert not space.score(assert_walks_equal_numpy(space, starts, walks, known, rng)).violation.any()
    walked = space.improve(starts, walks, known, rng)
    assert_well_formed(space, np.concatenate([walked.ends, walked.found]))


def test_those_walks_keep_every_objective_and_every_rule():
    columns = [space.columns for seed in SEEDS if (space := compiled_part(line_of(seed)))]
    assert {name.partition(":")[0] for each in columns for name in each.objectives} == {*TERMS, *TERMS.aids}
    assert {name for each in columns for name in each.rules} == {rule.name for rule in RULES}
    assert {each.line.instance.ranked for each in columns} == {False, True}


@pytest.mark.parametrize("seed", range(40))
def test_bred_plans_score_as_the_plain_definitions_say(seed):
    data = random_line(seed, 9)
    instance = parse_instance(data | {"objectives": applicable(data)})
    space = space_for(instance)
    scored = space.score(
        np.concatenate([space.given(), varied_genes(space, np.random.default_rng(seed))[::4]])
    )
    for plan, values, violation in zip(
        space.to_plans(scored.genes), scored.values, scored.violation, strict=True
    ):
        plain, assessment = PlainScore(data, plan), space.line.assess(plan)
        assert assessment.feasible == (violation == 0) == (not plain.breaches)
        for name, value in zip(space.objectives, values, strict=True):
            assert [plain.objective(name), assessment.objectives[name]] == pytest.approx(
                [value] * 2, abs=1e-7
            )
        if instance.finds_takt and not violation:
            for shorter in np.linspace(0.3, 0.9999, 8) * assessment.objectives["takt"]:
                assert PlainScore(data | {"takt": shorter}, plan).breaches
