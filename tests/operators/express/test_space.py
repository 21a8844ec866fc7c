import numpy as np
import pytest

from evaluation.express import generate
from evaluation.express.objectives import OBJECTIVES
from islands.algorithms.parameters import ALGORITHMS
from operators.fronts import best_rows
from operators.space import space_for
from tests.express_lines import random_express
from tests.lone_island import BRIEF, make_island, nobody, reported_front
from tests.walking import assert_round_trips, random_genes, short_walks, varied_genes


def tight_space():
    data = generate(seed=2).to_json()
    equipment = [each | {"available": number % 2} for number, each in enumerate(data["equipment"])]
    return space_for(generate(seed=2).changed(assistants=1, equipment=equipment, max_tasks_per_station=6))


@pytest.mark.parametrize("seed", range(30))
def test_every_operator_gives_feasible_plans_where_tasks_can_go_unaided(seed):
    space = space_for(random_express(seed, unaided=True))
    genes = varied_genes(space, np.random.default_rng(seed))
    assert [space.line.assess(plan).violations for plan in space.to_plans(genes)] == [[]] * len(genes)
    assert_round_trips(space, genes)


@pytest.mark.parametrize("seed", range(20))
def test_plans_that_repair_cannot_save_still_round_trip(seed):
    space = space_for(random_express(seed))
    assert_round_trips(space, varied_genes(space, np.random.default_rng(seed)))


def test_mutation_reaches_every_plan():
    tasks = [{"name": name, "modes": [{"times": [[2]]}]} for name in "abc"]
    tasks[2] |= {"after": ["a"], "modes": [{"times": [[2]]}, {"times": [[1]], "assistant": True}]}
    lines = [{"name": "only", "share": 1, "stations": 2}]
    space = space_for(generate(3, 1, 1).changed(lines=lines, tasks=tasks, equipment=[]))
    rng = np.random.default_rng(0)
    genes = random_genes(space, rng, 1).repeat(400, axis=0)
    for _ in range(12):
        genes = space.mutate(genes, rng)
    orders, cuts, modes = 3, 2, 2
    assert len(np.unique(genes, axis=0)) == orders * cuts * modes


def test_pairing_lines_gives_feasible_plans_that_enter_the_front():
    space, rng = tight_space(), np.random.default_rng(0)
    plans = space.score(random_genes(space, rng, 200))
    front = plans[best_rows(plans)]
    children = space.pair(front, plans.genes[:0], rng).plans
    assert len(children) > 0
    assert (best_rows(front + children) >= len(front)).sum() == len(np.unique(children.values, axis=0))
    assert len(space.pair(nobody(space), plans.genes, rng).plans) == 0
    assert (
        len(space.pair(front[:1], plans.genes[:0], rng).plans)
        == 0
        < len(space.pair(front[:1], plans.genes, rng).plans)
    )


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_tight_limits_leave_every_algorithm_only_feasible_plans(algorithm, preset):
    space = tight_space()
    island = make_island(space, algorithm, preset, generations=2, **(BRIEF if preset == "default" else {}))
    front = reported_front(island, 1)
    assert not island.algorithm.members.violation.any()
    assert space.line.assess(space.to_plans(front.genes[:1])[0]).feasible


def test_walks_gather_tasks_that_must_share_the_only_tool():
    data = generate(12, 3, 2, seed=1).to_json()
    for task in data["tasks"][3:7]:
        task["modes"] = [task["modes"][0] | {"equipment": "only"}]
    equipment = [*data["equipment"], {"name": "only", "available": 2, "cost": [1, 1]}]
    space = space_for(generate(12, 3, 2, seed=1).changed(tasks=data["tasks"], equipment=equipment))
    assert not reported_front(make_island(space, "ga", polish={"moves": 200_000}), 2).violation.any()


def test_walks_meet_a_cycle_time_that_random_plans_miss():
    instance = generate(20, 4, seed=4).changed(objectives=["cycle_time"])
    free = space_for(instance)
    quick = reported_front(make_island(free, "ga"), 2)
    reached = free.line.operate(free.to_plans(quick.genes)[0]).cycle_time[0]
    lines = [
        dict(line, max_cycle_time=1.03 * time) for line, time in zip(instance.lines, reached, strict=True)
    ]
    space = space_for(instance.changed(lines=lines, objectives=["operating_cost"]))
    assert space.score(random_genes(space, np.random.default_rng(0), 200)).violation.all()
    island = make_island(space, "ga")
    assert any((island.step(nobody(space)).found.violation == 0).any() for _ in range(12))


def test_an_objective_with_only_a_numpy_definition_is_searchable(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "first_station_steps", lambda run: run.steps[:, 0, 0] * 1.0)
    space = space_for(generate(8, 2).changed(objectives=["first_station_steps"]))
    walked = space.improve(*short_walks(space, np.random.default_rng(0), count=2, moves=100_000))
    assert space.score(walked.ends).values.min() == 1


def test_walks_hand_on_good_lines_of_plans_that_the_front_covers():
    space, rng = space_for(generate(seed=2)), np.random.default_rng(0)
    starts, walks, _, _ = short_walks(space, rng)
    walked = space.improve(starts, walks, np.zeros((1, len(space.objectives))), rng)
    assert len(walked.found) == 0
    donors, ends = space.score(walked.donors), space.score(walked.ends)
    assert not donors.violation.any()
    front = ends[best_rows(ends)]
    with_donors, without = (
        front + space.pair(front, given, rng).plans for given in (donors.genes, ends.genes)
    )
    assert (best_rows(without + with_donors) >= len(without)).any()
