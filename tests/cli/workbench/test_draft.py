"""Edits, targets, repairs and scenarios, against the evaluator and brute force."""

import os
from copy import deepcopy
from itertools import product
from random import Random
from threading import Event

import numpy as np
import pytest

from cli.results.runs import plans_at
from cli.workbench import plans
from cli.workbench.draft import Draft
from cli.workbench.picture import line_picture, plan_picture
from cli.workbench.requests import Edit, Stretch, Targets
from cli.workbench.scenarios import as_run
from cli.workbench.sequence import OPERATORS_AT_ONCE, movement_of
from cli.workbench.targets import targets_of
from cli.workbench.work import repair
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.launch_list import with_orders
from evaluation.records import parse
from tests.cli.workbench.serving import plant
from tests.combined_lines import line_and_plan
from tests.quick_runs import hand_line

SEEDS = range(int(os.environ.get("MMAL_COMBINED_LINES", 20)))


def drafted(data, plan=None):
    return Draft.of(parse_instance(data), data.get("current", {}) if plan is None else plan, "")


def edited(draft, do, **fields):
    return draft.edited(parse(Edit, {"revision": "", "edit": {"do": do} | fields}).edit)


def random_edit(draft, rng):
    line, places = draft.line, draft.run.places
    edits = [("move order", {"position": rng.randrange(line.units), "to": rng.randrange(line.units)})]
    if line.tasks:
        station = rng.randrange(min(line.stations, draft.run.stations + 1))
        where = {"side": rng.choice([None, 0, 1]), "index": rng.choice([None, 0, 1, 9])}
        model = rng.choice([None, rng.randrange(line.models)])
        edits += 3 * [
            ("move task", {"task": rng.choice(line.task_names), "station": station, "model": model} | where)
        ]
        edits += [
            ("change line", {"stations": rng.randint(2, 5)}),
            ("change line", {"takt": rng.uniform(9, 60)}),
        ]
    if line.workers.count:
        edits += [("move worker", {"worker": rng.choice(line.workers.names), "place": rng.randrange(places)})]
        edits += [("change line", {"absent": [rng.choice(line.workers.names)]})]
    do, fields = rng.choice(edits)
    try:
        return edited(draft, do, **fields)
    except InputError:
        return draft


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_drawn_after_any_edit_is_what_the_evaluator_says(seed):
    draft, rng = drafted(*line_and_plan(seed, tasks=7, units=6)), Random(seed)
    for _ in range(6):
        before, untouched = draft, deepcopy(draft.plan)
        draft = random_edit(draft, rng)
        line = draft.line
        assessment, picture = line.assess(draft.plan), plan_picture(draft, None)
        assert before.plan == untouched
        assert not {each.rule for each in assessment.breaches} & {"tasks", "demand"}
        if not assessment.objectives:
            assert picture["broken"] and picture["figures"][0]["value"] is None
            continue
        assert tuple(draft.breaches) == assessment.breaches
        values = [each["value"] for each in picture["figures"] if each["kind"] == "objective"]
        assert values == [assessment.objectives[name] for name in line.instance.objectives]
        assert as_run(draft).values[0] == pytest.approx(values)
        for model in (None, 0) if line.stations else ():
            places, run = (
                plan_picture(draft, model)["board"]["places"],
                line.operate(line.read_plans([draft.plan])),
            )
            stacked = [sum(block["time"] for block in place["blocks"]) for place in places]
            assert stacked == pytest.approx(run.mixed_load[0] if model is None else run.load[0, 0])
        if line_picture(line)["moving"]:
            check_movement(draft)


def check_movement(draft):
    pages = range(-(-int((draft.run.crew * draft.run.used).sum()) // OPERATORS_AT_ONCE))
    stretches = [Stretch(first=0, end=draft.line.units, page=page) for page in pages]
    operators = [each for stretch in stretches for each in movement_of(draft, stretch)["operators"]]
    undone = sum(unit["utility"] for each in operators for unit in each["units"])
    carried = sum(each["carried"] for each in operators if not each["uncounted"])
    assert undone + carried == pytest.approx(draft.value("utility_work"))


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_a_task_fits_exactly_where_the_plan_stays_feasible(seed, monkeypatch):
    monkeypatch.setattr("cli.workbench.targets._SECONDS", 600)
    draft = drafted(*line_and_plan(seed, tasks=7, units=6))
    assert not draft.breaches
    for task in draft.line.task_names[:3]:
        for target in targets_of(draft, Targets(task=task, model=0), lambda: True):
            moved = edited(
                draft, "move task", task=task, station=target["station"], side=target["side"], model=0
            )
            feasible = draft.line.assess(moved.plan).feasible
            assert target["verdict"] in (["fits"] if feasible else ["full", "barred"])
            assert feasible or target["reason"]


def test_a_task_goes_where_it_is_put_and_a_new_station_orders_it():
    draft = drafted(plant())
    assert edited(draft, "move task", task="b", station=0, index=0).plan["balance"][0] == ["b", "a"]
    both = edited(draft, "move task", task="c", station=0, index=0)
    assert both.plan["balance"][0] == ["a", "c", "b"]
    assert edited(both, "move task", task="c", station=0, index=0).breaches[0].tasks == ("a", "c")


def test_workers_exchange_posts_and_an_absent_one_leaves_a_gap():
    draft = edited(drafted(plant()), "move worker", worker="W1", place=2)
    assert draft.plan["workers"] == ["W3", "W2", "W1"]
    draft = edited(draft, "change line", absent=["W2"])
    assert draft.plan["workers"] == ["W3", None, "W1"] and draft.breaches[0].stations == ("S2",)
    with pytest.raises(InputError, match="W2 is absent"):
        edited(draft, "move worker", worker="W2", place=1)


def test_orders_shift_round_a_pinned_position_and_a_pin_follows_its_order():
    draft = edited(edited(drafted(plant()), "pin", positions=[1]), "move order", position=4, to=0)
    assert draft.plan["orders"] == ["o5", "o2", "o1", "o3", "o4"]
    draft = edited(draft, "move order", position=1, to=3)
    assert (draft.plan["orders"].index("o2"), draft.pins.positions) == (3, [4])


def test_a_scenario_keeps_an_order_that_passed_another_of_its_model():
    draft = edited(drafted(plant()), "move order", position=2, to=0)
    run = as_run(draft)
    assert with_orders(line_for(run.instance), plans_at(run, [0])[0])["orders"] == [
        "o3",
        "o1",
        "o2",
        "o4",
        "o5",
    ]


def test_the_line_changes_its_stations_takt_and_demand():
    stations = [{"name": "S1", "length": 14}, {"name": "S2", "tools": ["hoist"]}, {"name": "S3"}]
    draft = edited(drafted(plant(stations=stations)), "change line", stations=2)
    assert draft.line.instance.to_json()["stations"] == stations[:2] and draft.line.instance.takt == 12
    assert draft.plan["balance"] == [["a", "b"], ["c", "d", "e", "f"]]
    assert not edited(draft, "change line", takt=20).breaches
    assert edited(draft, "change line", stations=None).line.is_open
    models = [{"name": name, "demand": 1} for name in "AB"]
    mixed = drafted(hand_line(models=models, tasks=[{"name": "a", "time": 1}]))
    assert sorted(edited(mixed, "change line", demand={"A": 20, "B": 10}).plan["sequence"]) == ["A", "A", "B"]


def repaired(draft):
    return repair.work(
        lambda **_: None, Event(), draft.line.instance, draft.plan, draft.pins, draft.by_hand, 60
    )


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(repair, "_SLICE_SECONDS", 0.1)
    monkeypatch.setattr(repair, "_CALM_SLICES", 2)


def test_a_repair_keeps_the_move_by_hand_and_takes_as_few_as_brute_force(hasty):
    data = plant(workers=[], current={"balance": [["a", "b"], ["c", "d"], ["e", "f"]]})
    draft = edited(drafted(data), "move task", task="b", station=1)
    line, names = draft.line, draft.line.task_names
    now = draft.run.plans.station[0, 0]
    fewest = min(
        int((now != at).sum())
        for at in map(np.array, product(range(3), repeat=6))
        if at[1] == 1
        and line.assess(
            draft.plan
            | {"balance": [[names[task] for task in np.flatnonzero(at == each)] for each in range(3)]}
        ).feasible
    )
    news = repaired(draft)
    assert line.assess(news["plan"]).feasible and "b" in news["plan"]["balance"][1]
    assert len(news["moves"]) == fewest == (Draft(line, news["plan"]).run.plans.station[0, 0] != now).sum()
    assert news["plan"]["orders"] == draft.plan["orders"]


def test_a_repair_that_cannot_keep_a_move_says_so(hasty):
    draft = drafted(plant())
    tasks = [task | {"barred": ["S1"] * (task["name"] == "f")} for task in plant()["tasks"]]
    news = repaired(edited(drafted(plant(tasks=tasks)), "move task", task="f", station=0))
    assert "keeps every move" in news["verdict"] and len(news["moves"]) == 1
    assert draft.line.assess(news["plan"]).feasible


def test_a_repair_of_the_sequence_moves_one_order_and_no_task(hasty):
    draft = drafted(plant(batch_limit=2))
    news = repaired(draft)
    assert draft.breaches and draft.line.assess(news["plan"]).feasible and len(news["moves"]) == 1
    assert plans.lists_of(draft.line, news["plan"]) == plans.lists_of(draft.line, draft.plan)
