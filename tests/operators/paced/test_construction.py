from functools import cache
from itertools import count, islice, permutations, product

import numpy as np
import pytest
from pydantic import ValidationError

from evaluation.kinds import parse_instance
from evaluation.paced.instance import PacedInstance
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans
from operators.paced.building import builder, sizing
from operators.paced.space import PacedSpace
from operators.packing import beam, questions, setup_beam
from operators.population import Population
from operators.space import space_for
from tests.combined_lines import applicable, random_line
from tests.paced_lines import random_paced
from tests.walking import varied_genes

GOALS = ("stations", "cycle_time", "peak_load")
"""Those that packing serves on a line with one operator at each station."""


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
            table: (rng.integers(0, 4, (tasks, tasks)) * unit).tolist()
            for table in ("task_setup", "return_setup")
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
    """All balances on at most five stations, scored with each sequence. Order matters only with setups."""
    line = space.line
    single = np.array(list(product(range(min(line.stations, 5)), repeat=line.tasks)))
    places = np.array(list(permutations(range(line.tasks))) if line.has_setups else [range(line.tasks)])
    keys = (single[:, None] * line.tasks + places).reshape(-1, line.tasks)
    for task, others in enumerate(line.predecessors):
        keys = keys[(keys[:, others] < keys[:, [task]]).all(axis=1)]
    single = np.unique(np.stack([np.argsort(keys), keys // line.tasks], axis=1), axis=0)
    balances = single[np.indices((len(single),) * line.balances).reshape(line.balances, -1).T]
    balances = np.repeat(balances, len(sequences), axis=0)
    sequence = np.tile(sequences, (len(balances) // len(sequences), 1))
    order, station = balances[:, :, 0], balances[:, :, 1]
    return space.score(space.layout.join(PacedPlans(sequence, order, station, 0 * station)))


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
        except ValidationError:
            continue


GOALS_AND_LIMITS = pytest.mark.parametrize(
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


@pytest.mark.parametrize("assignment", ["shared", "per-model"])
@pytest.mark.parametrize("unit", [1.0, 0.1, np.pi, 1e9 / 7])
@GOALS_AND_LIMITS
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
@pytest.mark.parametrize("unit", [1.0, np.pi])
@GOALS_AND_LIMITS
def test_tiny_lines_with_setups_are_solved_and_bounded(goal, limits, unit, assignment):
    rng = np.random.default_rng(2)
    fields = {name: value if isinstance(value, str) else (value + 3) * unit for name, value in limits.items()}
    fields |= {"stations": 0 if goal == "stations" else 2, "tasks": 4 if assignment == "shared" else 3}
    for rules in (False, True):
        space = draw(rng, [goal], unit=unit, rules=rules, setups=True, assignment=assignment, **fields)
        plans, bound = build(space, 2)
        best = optimum(space)
        assert not plans.violation.any()
        assert plans.values.min(initial=np.inf) == pytest.approx(best, rel=1e-9)
        assert 0 < bound <= best * (1 + 1e-12)


def test_setups_are_avoided_where_an_order_without_them_exists():
    """Five rounds of six tasks have no setups inside them, and every other pair costs a station's tenth."""
    rounds = np.random.default_rng(0).permutation(30).reshape(5, 6)
    setup = np.full((30, 30), 6)
    setup[rounds, np.roll(rounds, -1, axis=1)] = 0
    instance = PacedInstance(
        name="rounds",
        objectives=["stations"],
        takt=60,
        models=[{"name": "m", "demand": 1}],
        tasks=[{"name": f"t{task}", "times": [10]} for task in range(30)],
        task_setup=setup.tolist(),
        return_setup=setup.tolist(),
    )
    plans, bound = build(PacedSpace(PacedLine(instance)), 6)
    assert not plans.violation.any()
    assert plans.values.min() == bound == 5


@pytest.mark.parametrize("goal", GOALS)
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
    for goal, best in zip(GOALS, (1, 0, 0), strict=True):
        plans, bound = build(
            tiny(np.random.default_rng(4), [goal], unit=0, stations=0, takt=1, launch_interval=1), 2
        )
        assert plans.values.min() == bound == best


@pytest.fixture
def searches(monkeypatch):
    """The arguments of every beam search."""
    calls = []
    monkeypatch.setattr(questions, "search", lambda *given: calls.append(given) or beam.search(*given))
    return calls


def test_a_line_that_needs_no_packing_runs_none(searches):
    plans, bound = build(tiny(np.random.default_rng(5), ["utility_work", "smoothness"], tasks=20), 5)
    assert plans.violation.tolist() == [0]
    assert bound == -np.inf
    assert not searches


def test_rules_get_one_feasible_start(searches):
    apart = [["t0", "t1"], ["t18", "t19"]]
    plans, _ = build(tiny(np.random.default_rng(5), ["utility_work"], tasks=20, stations=4, apart=apart), 5)
    assert plans.violation.tolist() == [0]
    assert searches


@pytest.mark.parametrize("goal", GOALS)
def test_the_first_attempt_searches_even_when_the_front_is_optimal(goal, searches):
    """Warming up makes one attempt, and must leave nothing to compile."""
    rng = np.random.default_rng(5)
    space = tiny(rng, [goal], stations=0, takt=14)
    plans, _ = build(space, 3)
    searches.clear()
    space.construct(plans, 0, rng)
    assert searches


def test_lines_of_every_make_get_valid_plans_from_one_compilation():
    built = 0
    for seed in range(60):
        instance = random_paced(seed)
        goals = [goal for goal in GOALS if goal in instance.objectives]
        space = space_for(instance.changed(objectives=goals[seed % 3 :][: 1 + seed % 2] or goals))
        plans, bound = build(space, 2)
        assert (plans.values[plans.violation == 0] >= bound - 1e-9).all()
        for plan in space.to_plans(plans.genes):
            assert all("available_time" in fault for fault in space.line.assess(plan).violations)
        built += bool(len(plans))
    assert built > 40
    assert len(beam._search.signatures) == len(setup_beam._search.signatures) == 1


@pytest.mark.parametrize("setups", [False, True])
def test_an_open_line_gets_the_fewest_stations_and_a_few_more(setups):
    fields = {"tasks": 30, "stations": 0, "takt": 40, "rules": True, "setups": setups}
    alone, traded = (
        draw(np.random.default_rng(6), objectives, **fields)
        for objectives in (["stations"], ["stations", "utility_work"])
    )
    fewest = build(alone, 3)[0].values.min()
    plans, _ = build(traded, 1)
    assert set(plans.values[plans.violation == 0, 0] - fewest) == {0, 1, 2, 3}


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


@cache
def staffed_line(seed):
    """A line; and its objectives, if it has a layout, crews or a confidence and building sees its rules."""
    data = random_line(seed, 9, 3)
    staffed = data.get("layout", "straight") != "straight" or {"parallel", "confidence"} & {*data}
    timed = any("available_time" in station for station in data.get("stations", ()))
    return data, applicable(data) if staffed and not (timed or {"spacing", "pinned"} & {*data}) else []


@pytest.mark.parametrize("goal", [*builder.COUNTS, *builder.LOADS])
def test_with_layouts_and_crews_built_plans_are_feasible_and_no_plan_beats_a_bound(goal, monkeypatch):
    monkeypatch.setattr(builder, "TUNING", builder.TUNING._replace(first_nodes=50_000))
    seeds, built, met = [*islice((seed for seed in count() if goal in staffed_line(seed)[1]), 20)], 0, 0
    for seed in seeds:
        space = space_for(parse_instance(staffed_line(seed)[0] | {"objectives": [goal], "ranked": False}))
        own, bound = build(space, 1, seed)
        # With setups, packing lowers the peak as far as it can, even if that is not to its limit.
        unseen = {"max_load"} if goal == "peak_load" and space.line.has_setups else set()
        is_seen = not {"workers", "measures", "tools"} & {*staffed_line(seed)[0]}
        for plan in space.to_plans(own.genes) if is_seen else ():
            assert {breach.rule for breach in space.line.assess(plan).breaches} <= unseen, seed
        plans = own + space.score(varied_genes(space, np.random.default_rng(seed)))
        feasible = plans.values[plans.violation == 0]
        assert (feasible >= bound - 1e-9).all(), seed
        built += (own.violation == 0).any() or not (len(feasible) and is_seen)
        met += (feasible <= bound + 1e-9).any()
    assert built >= 0.95 * len(seeds) and met
