from itertools import permutations, product

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.paced.instance import PacedInstance
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans
from operators.paced import sizing
from operators.paced.space import PacedSpace
from operators.population import Population


def tiny(rng, objectives, *, tasks=5, models=2, stations=3, unit=1.0, rules=False, setups=False, **fields):
    """A random line, open when `stations` is 0."""
    times = rng.integers(0, 12, (tasks, models)) * unit
    names = [f"t{task}" for task in range(tasks)]
    listed = [
        {
            "name": name,
            "times": times[task].tolist(),
            "after": [each for each in names[:task] if rng.random() < 1.2 / tasks],
        }
        for task, name in enumerate(names)
    ]
    if rules:
        listed[rng.integers(tasks)][rng.choice(["stations", "barred"])] = [f"S{rng.integers(1, 3)}"]
        fields |= {rule: [rng.choice(names, 2, replace=False).tolist()] for rule in ("together", "apart")}
    if setups:
        fields |= {
            table: rng.integers(1, 4, (tasks, tasks)).tolist() for table in ("task_setup", "return_setup")
        }
    instance = PacedInstance(
        name="tiny",
        objectives=objectives,
        models=[{"name": f"m{model}", "demand": int(rng.integers(1, 3))} for model in range(models)],
        stations=[{"name": f"S{station + 1}"} for station in range(stations)],
        tasks=listed,
        **{"launch_interval": 10 * unit} | fields,
    )
    return PacedSpace(PacedLine(instance))


def every_balance(space, sequences):
    """All assignments to at most five stations, scored with each sequence. Tasks stay in listed order."""
    line = space.line
    single = np.array(list(product(range(min(line.stations, 5)), repeat=line.tasks)))
    for task, others in enumerate(line.predecessors):
        single = single[(single[:, others] <= single[:, [task]]).all(axis=1)]
    station = single[np.indices((len(single),) * line.balances).reshape(line.balances, -1).T]
    station = np.repeat(station, len(sequences), axis=0)
    sequence = np.tile(sequences, (len(station) // len(sequences), 1))
    return space.score(space.layout.join(PacedPlans(sequence, np.argsort(station, kind="stable"), station)))


def optimum(space, sequences=None):
    plans = every_balance(space, space.layout.level_sequence[None] if sequences is None else sequences)
    return plans.values[plans.violation == 0].min(initial=np.inf)


def build(space, attempts, seed=0):
    """Every plan built over the attempts, and the best bound."""
    rng, bound = np.random.default_rng(seed), space.lower_bound
    plans = Population.empty(space.width, len(space.objectives))
    for attempt in range(attempts):
        built = space.construct(plans, attempt, rng)
        bound = max(bound, built.bound)
        if len(built.genes):
            plans += space.score(built.genes)
    return plans, bound


def draw(rng, objectives, **fields):
    while True:
        try:
            return tiny(rng, objectives, **fields)
        except InputError:
            continue


@pytest.mark.parametrize("assignment", ["shared", "per-model"])
@pytest.mark.parametrize("unit", [1.0, 0.1, np.pi, 1e9 / 7])
@pytest.mark.parametrize(
    ("goal", "limits"),
    [
        ("stations", {"takt": 14}),
        ("stations", {"takt": 13, "max_load": 15}),
        ("stations", {"takt": 17, "takt_rule": "every-model"}),
        ("cycle_time", {}),
        ("cycle_time", {"max_load": 16}),
        ("peak_load", {}),
        ("peak_load", {"takt": 12}),
    ],
)
def test_tiny_lines_are_solved_and_proven(goal, limits, unit, assignment):
    rng = np.random.default_rng(0)
    fields = {name: value if isinstance(value, str) else value * unit for name, value in limits.items()}
    fields |= {"stations": 0 if goal == "stations" else 3, "tasks": 5 if assignment == "shared" else 4}
    for rules in (False, True):
        space = draw(rng, [goal], unit=unit, rules=rules, assignment=assignment, **fields)
        plans, bound = build(space, 4)
        best = optimum(space)
        assert not plans.violation.any()
        assert plans.values.min(initial=np.inf) == pytest.approx(best, rel=1e-9)
        assert np.isinf(best) or bound == pytest.approx(best, rel=1e-9)
        assert all(space.line.assess(plan).feasible for plan in space.to_plans(plans.genes))


@pytest.mark.parametrize("cyclic", [True, False])
@pytest.mark.parametrize(
    "objective",
    [
        "overload",
        "utility_work",
        "idle_time",
        "changeover",
        "rate_variation",
        "sequence_cost",
        "imbalance_cost",
    ],
)
def test_other_bounds_hold_and_say_something(objective, cyclic):
    rng, positive = np.random.default_rng(1), 0
    for interval, length in product((4, 14), (3, 16)):
        fields = {"launch_interval": interval, "station_length": length, "cyclic": cyclic}
        changeover = rng.integers(1, 9, (2, 3, 3)).tolist()
        space = tiny(rng, [objective], tasks=4, models=3, stations=2, changeover=changeover, **fields)
        assert (
            space.lower_bound
            <= optimum(space, np.unique(list(permutations(space.layout.labels)), axis=0)) + 1e-9
        )
        positive += space.lower_bound > 0
    assert positive


@pytest.mark.parametrize("assignment", ["shared", "per-model"])
def test_setups_get_a_feasible_start_and_a_valid_bound(assignment):
    rng = np.random.default_rng(2)
    for _ in range(5):
        space = tiny(rng, ["stations"], tasks=4, stations=0, takt=18, setups=True, assignment=assignment)
        plans, bound = build(space, 1)
        assert (plans.violation == 0).any()
        assert 1 <= bound <= min(optimum(space), plans.values[plans.violation == 0].min())


@pytest.mark.parametrize("goal", sizing.GOALS)
def test_balances_packed_as_one_prove_nothing(goal, monkeypatch):
    monkeypatch.setattr(sizing, "MAX_JOINT_TASKS", 0)
    monkeypatch.setattr(sizing, "MAX_TASK_PAIRS", 0)
    rng = np.random.default_rng(3)
    fields = {"stations": 0, "takt": 12} if goal == "stations" else {}
    for _ in range(6):
        space = tiny(rng, [goal], tasks=4, assignment="per-model", **fields)
        plans, bound = build(space, 3)
        assert 0 < bound <= optimum(space) + 1e-9 <= plans.values.min() + 2e-9


def test_a_line_without_work_needs_one_station():
    for goal, best in zip(sizing.GOALS, (1, 0, 0), strict=True):
        plans, bound = build(
            tiny(np.random.default_rng(4), [goal], unit=0, stations=0, takt=1, launch_interval=1), 2
        )
        assert plans.values.min() == bound == best


def test_other_objectives_get_one_start_and_no_bound():
    space = tiny(np.random.default_rng(5), ["utility_work", "smoothness"], tasks=20)
    plans, bound = build(space, 5)
    assert len(plans) == 1
    assert bound == -np.inf


def test_an_open_line_trades_stations_for_cycle_time():
    space = tiny(np.random.default_rng(6), ["stations", "cycle_time"], tasks=20, stations=0, takt=40)
    plans, bound = build(space, 65)
    assert len(set(plans.values[:, 0])) > 2
    assert bound == -np.inf


def test_the_same_stream_builds_the_same_plans():
    first, second = (
        build(tiny(np.random.default_rng(7), ["peak_load"], tasks=60, models=4, stations=9), 2) for _ in "ab"
    )
    assert np.array_equal(first[0].genes, second[0].genes)
