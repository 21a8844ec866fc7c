import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from evaluation.kinds import parse_instance
from evaluation.paced.objectives import OBJECTIVES
from tests.paced_lines import random_paced
from tests.quick_runs import QUICK, hand_line

_BUILT = ("models", "stations", "tasks", "objectives", "together", "apart", "current", "station_times")
_PAIRS = ("changeover", "changeover_time", "task_setup", "return_setup")


def rebuilt(line):
    """The same line through the `add_` methods, with numpy's numbers and the tasks before their models."""
    model = islands.Model(
        **{key: value for key, value in line.to_json().items() if key not in _BUILT + _PAIRS}
    )
    names, tasks = [each.name for each in line.models], [each.name for each in line.tasks]
    for task in line.tasks:
        times = {name: time for name, time in zip(names, np.array(task.times), strict=True) if time}
        model.add_task(task.name, times, after=task.after[:1], fixed=task.stations, barred=task.barred)
        for before in task.after[1:]:
            model.add_precedence(before, task.name)
    for at, each in enumerate(line.models):
        times = np.array(line.station_times[at]) if line.station_times else None
        model.add_model(each.name, np.int64(each.demand), cycle_time=each.cycle_time, station_times=times)
    stations = [model.add_station(**dict(each)) for each in line.stations] or [None]
    for keyword, tables in (("cost", line.changeover), ("time", line.changeover_time)):
        for (at, one, other), amount in np.ndenumerate(tables or []):
            model.add_changeover(names[one], names[other], station=stations[at], **{keyword: amount})
    for on_return, table in ((False, line.task_setup), (True, line.return_setup)):
        for (one, other), amount in np.ndenumerate(table or []):
            model.add_setup(tasks[one], tasks[other], amount, on_return=on_return)
    for add, groups in ((model.add_together, line.together), (model.add_apart, line.apart)):
        for group in groups:
            add(*group)
    if line.current:
        model.add_current_plan(line.current.balance)
    for name in line.objectives:
        model.add_objective(name)
    return model


@pytest.mark.parametrize("seed", range(25))
def test_any_paced_line_can_be_built(seed):
    line = random_paced(seed)
    assert rebuilt(line).instance().to_json() == line.to_json()


def hand_model():
    model = islands.Model("hand", launch_interval=12)
    model.add_model("M")
    model.add_stations(2)
    for name, time in zip("abcd", (6, 4, 5, 5), strict=True):
        model.add_task(name, time)
    return model


def test_it_chooses_objectives_solves_and_can_grow_afterwards():
    model = hand_model()
    assert model.instance() == parse_instance(hand_line())
    assert model.solve(epochs=2, settings=QUICK, backend="inline").values.tolist() == [[10]]
    model.add_task(5, 2, after="d")
    assert model.solve(epochs=2, settings=QUICK, backend="inline").values.tolist() == [[11]]


def test_it_takes_a_function_as_an_objective(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "first", None)
    model = hand_model()
    model.add_objective(lambda run: np.abs(run.mixed_load[:, 0] - 14), name="first")
    hand_model().add_objective(lambda run: run.mixed_load[:, 0], name="first")
    with pytest.warns(UserWarning, match="no compiled kernel for first"):
        run = model.solve(epochs=2, settings=QUICK, backend="inline")
    assert sorted(run.plans[0]["balance"][0]) == ["b", "c", "d"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda model: model.add_task("a", 1), "task 'a': has been added already"),
        (lambda model: model.add_task("e", -1), "task 'e': should be greater than or equal to 0"),
        (lambda model: model.add_task("e", None), "task 'e': should be a valid number"),
        (lambda model: model.add_task("e", {"N": 1}), "task 'e': unknown model 'N'"),
        (lambda model: model.add_task("e", 1, after="zz"), "task 'e': unknown task 'zz'"),
        (lambda model: model.add_task("e", 1, fixed="S3"), "task 'e': unknown station 'S3'"),
        (lambda model: model.add_precedence("a", "zz"), "unknown task 'zz'"),
        (lambda model: model.add_model("N", 0.5), "model 'N': should be a valid integer"),
        (lambda model: model.add_changeover("M", "N", cost=1), "changeover from M to N: unknown model"),
        (lambda model: model.add_changeover("M", "M"), "give a cost, a time, or both"),
        (lambda model: model.add_objective("cycle_tme"), "did you mean 'cycle_time'"),
        (lambda model: model.add_objective(lambda run: 0), "name is a word such as"),
        (lambda _: islands.Model().instance(), "add a model first"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    model = hand_model()
    with pytest.raises(InputError, match=message):
        mistake(model)
        model.instance()
