"""The commands, flags and Python names of each release keep working."""

import json
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.indicators import hypervolume_ratio
from evaluation.paced.objectives import OBJECTIVES
from evaluation.readers import ReadOptions, read_instance, read_plan
from tests.quick_runs import QUICK, example, hand_line
from tests.released.record import describe, flags, objective_argument

RELEASED = {
    file.parent.name: json.loads(file.read_text())
    for file in sorted(Path(__file__).parent.glob("*/interface.json"))
}
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("release", RELEASED)
def test_every_command_keeps_its_flags(release):
    now = flags()
    lost = {name: set(had) - set(now[name]) for name, had in RELEASED[release]["flags"].items()}
    assert not {name: each for name, each in lost.items() if each}


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release, had in RELEASED.items() for name in had["names"]]
)
def test_a_name_keeps_its_place_arguments_and_members(release, name):
    was, now = RELEASED[release]["names"][name], describe(pkgutil.resolve_name(name))
    assert now["positional"][: len(was["positional"])] == was["positional"]
    assert set(was["keywords"]) <= {*now["positional"], *now["keywords"]}
    assert set(now["required"]) <= set(was["required"])
    assert set(was["members"]) <= set(now["members"])


@pytest.mark.parametrize("release", [name for name, had in RELEASED.items() if "objective_argument" in had])
def test_an_own_objective_is_given_what_it_was(release):
    assert objective_argument().items() >= RELEASED[release]["objective_argument"].items()


def test_a_script_solves_resumes_and_measures(tmp_path):
    instance, notes = read_instance(ROOT / "examples/tasks.csv", ReadOptions(stations=6))
    heard = []
    first = islands.solve(
        instance,
        islands.Stop(seconds=60, stagnation=20),
        epochs=2,
        seed=1,
        settings=QUICK,
        islands="nsga2*2,ma",
        out=tmp_path / "run",
        overwrite=False,
        backend="inline",
        workers=1,
        on_progress=heard.append,
    )
    assert notes and first.feasible and first.folder == tmp_path / "run"
    assert isinstance(heard[-1], islands.Progress) and heard[-1].values.shape == first.values.shape

    run = islands.resume(tmp_path / "run", epochs=3, backend="inline")
    assert islands.load_run(tmp_path / "run").front.equals(run.front)
    curve = [hypervolume_ratio(front, run.values) for front in run.snapshots]
    assert len(curve) == len(run.history["seconds"]) and curve[-1] == pytest.approx(1)

    (tmp_path / "plan.json").write_text(json.dumps(run.plans[0]))
    assert read_plan(tmp_path / "plan.json", instance) == run.plans[0]


def test_a_script_proves_an_optimum(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(hand_line()))
    result = solve_exact(read_instance(tmp_path / "line.json").instance, seconds=60)
    assert (result.status, result.values.tolist()) == ("optimal", [[10]])
    assert (list(result.bounds), list(result.gaps)) == ([10], [0])


@pytest.mark.filterwarnings("ignore:There is no compiled kernel")
def test_a_script_adds_an_objective_as_a_plain_function(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "first_model", lambda run: run.plans.sequence[:, 0] + 1.0)
    instance = example("line-6x8").changed(objectives=["first_model"])
    run = islands.solve(instance, epochs=2, settings=QUICK, backend="inline")
    assert np.array_equal(run.values, [[1]])


def test_a_script_catches_bad_input():
    with pytest.raises(InputError) as caught:
        islands.solve("no-such-line")
    assert isinstance(caught.value, ValueError)
    assert issubclass(islands.RunInterrupted, KeyboardInterrupt)
