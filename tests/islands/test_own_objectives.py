"""An objective that the user's program defines."""

import subprocess
import sys

import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.indicators import hypervolume_ratio
from evaluation.kinds import KINDS, line_for, objectives_of, parse_instance
from evaluation.paced.terms.forms import ByPair
from operators.space import space_for
from tests.command_line import mmal
from tests.quick_runs import QUICK, example, hand_line

pytestmark = pytest.mark.filterwarnings("ignore:There is no compiled kernel")


@pytest.fixture(autouse=True)
def forget():
    """Ends the test's objectives, as the end of its program would."""

    def forget():
        for known in map(objectives_of, KINDS):
            for name in [name for name in known if known.is_own(name)]:
                del known[name]

    yield forget
    forget()


def earliness(run):
    """Minus the position of the first unit of the first model."""
    return -1.0 * (run.plans.sequence == 0).argmax(axis=1)


def solve(function=earliness, others=(), **options):
    islands.objective("how early the first model comes", name="mine")(function)
    instance = example("line-6x8").changed(objectives=["mine", *others])
    return islands.solve(instance, **{"epochs": 3, "settings": QUICK, "backend": "inline"} | options)


def test_a_negative_value_is_not_taken_for_the_optimum():
    run = solve()
    line = line_for(run.instance)
    assert run.values.tolist() == [[line.demand[0] - line.units]]
    assert (run.info.stopped_by, run.info.lower_bound) == ("epochs", None)


def test_enumeration_proves_it_only_once_it_has_seen_every_plan():
    islands.objective()(earliness)
    models = [{"name": name, "demand": 2} for name in "AB"]
    line = hand_line(models=models, tasks=[], station_times=[[1, 1]] * 2, objectives=["earliness"])
    result = solve_exact(parse_instance(line))
    assert (result.status, result.values.tolist()) == ("optimal", [[-2]])
    assert solve_exact(parse_instance(line), stop=lambda: True).bounds.tolist() == [-np.inf]


def test_a_program_that_put_in_a_lateness_of_its_own_keeps_its_meaning(monkeypatch):
    monkeypatch.setitem(objectives_of("paced"), "lateness", earliness)
    instance = example("line-6x8").changed(objectives=["lateness"])
    run = islands.solve(instance, epochs=3, settings=QUICK, backend="inline")
    line = line_for(instance)
    assert run.values.tolist() == [[line.demand[0] - line.units]]
    monkeypatch.undo()


def test_the_compiled_objectives_keep_their_walks_beside_one_that_is_not():
    islands.objective(name="zero")(lambda run: np.zeros(run.count))
    plain, given = example("line-30x45"), {"epochs": 4, "islands": "nsga2", "backend": "inline"}
    front = islands.solve(plain.changed(objectives=[*plain.objectives, "zero"]), **given).values[:, :-1]
    assert hypervolume_ratio(front, islands.solve(plain, **given).values) > 0.7


def test_with_a_form_it_is_searched_by_compiled_walks():
    islands.objective(name="repeats", walk=[ByPair(lambda line, _: np.eye(line.models))])(
        lambda run: (run.plans.sequence == np.roll(run.plans.sequence, 1, axis=1)).sum(axis=1)
    )
    instance = example("line-30x45").changed(objectives=["repeats"])
    assert space_for(instance).is_compiled
    assert islands.solve(instance, epochs=1, settings=QUICK, backend="inline").values.tolist() == [[0]]


def test_the_user_is_told_of_the_slow_search():
    with pytest.warns(UserWarning, match="no compiled kernel for mine, so"):
        solve(others=["utility_work"], epochs=1)
    heard = []
    solve(epochs=1, on_progress=heard.append)
    assert "no compiled kernel for mine" in heard[0].notice
    heard.clear()
    islands.solve("line-6x8", epochs=1, settings=QUICK, backend="inline", on_progress=heard.append)
    assert not any("no compiled kernel" in (each.notice or "") for each in heard)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda run: run.mixed_load.max(), "one number for each plan"),
        (lambda run: run.mixed_load, "one number for each plan"),
        (lambda run: np.full(run.count, np.nan), "NaN"),
        (lambda run: run.mixed_load[:, 0] / run.mixed_load[:, 0].sum(), "alone and in a batch"),
    ],
)
def test_an_unsound_function_is_refused_before_anything_is_written(function, cause, tmp_path):
    with pytest.raises(InputError, match=f"objective mine: .*{cause}"):
        solve(function, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_its_run_opens_without_it_and_resumes_only_with_it(forget, tmp_path):
    made = solve(others=["utility_work"], out=tmp_path)
    forget()
    assert islands.load_run(tmp_path).front.equals(made.front)
    assert "how early the first model comes" in mmal("show", tmp_path).out
    assert mmal("export", tmp_path).json()[0]["objectives"]["mine"] == made.values[0, 0]
    assert mmal("report", tmp_path).code == mmal("export", tmp_path, "--out", tmp_path / "p.xlsx").code == 0
    scored = mmal("evaluate", tmp_path, tmp_path / "p.xlsx")
    assert scored.code == 0 and "Not scored" in scored.err and "utility_work" in scored.out
    refused = mmal("resume", tmp_path, "--epochs", 5, "--backend", "inline")
    assert refused.code == 2 and "mine is defined by the Python program" in refused.err

    islands.objective(name="mine")(lambda run: earliness(run) + 1)
    with pytest.raises(InputError, match="objective mine: no longer gives"):
        islands.resume(tmp_path, epochs=5, backend="inline")
    islands.objective(name="mine")(earliness)
    resumed = islands.resume(tmp_path, epochs=5, backend="inline")
    assert resumed.front.equals(solve(others=["utility_work"], epochs=5).front)


@pytest.mark.parametrize("name", ["express-45x8", "two-sided-30x6"])
def test_the_other_kinds_take_one_too(name):
    instance = example(name)
    islands.objective(kind=instance.kind, name="mine")(lambda run: np.ones(run.count))
    run = islands.solve(instance.changed(objectives=["mine"]), epochs=1, settings=QUICK, backend="inline")
    assert run.values.tolist() == [[1]]


_PROGRAM = """
import sys, threading, islands
from evaluation.errors import InputError
from evaluation.readers import read_instance
from islands.actors.session import ray_session

with ray_session(workers=2):
    sys.path.append(sys.argv[1])
    import plant_rules

    @islands.objective()
    def early(run):
        return 1.0 * (run.plans.sequence == 0).argmax(axis=1)

    line = read_instance("line-6x8").instance.changed(objectives=["early", "first_load", "utility_work"])
    settings = islands.make_settings(overrides={"algorithms": {"nsga2": {"polish": {"moves": 3000}}}})
    options = {"epochs": 3, "islands": "nsga2*2", "settings": settings}
    on_ray, inline = (islands.solve(line, backend=each, **options) for each in ("ray", "inline"))
    print(len(on_ray.front) > 1, on_ray.front.equals(inline.front))

    lock = threading.Lock()
    islands.objective(name="early")(lambda run: early(run) + lock.locked())
    try:
        islands.solve(line, **options)
    except InputError as error:
        print(error)
"""
_MODULE = """
import islands

def helper(run):
    return run.mixed_load[:, 0]

@islands.objective()
def first_load(run):
    return helper(run)
"""


@pytest.mark.ray
def test_ray_gives_the_inline_front_though_its_workers_cannot_import_the_function(tmp_path):
    (tmp_path / "private").mkdir()
    (tmp_path / "private/plant_rules.py").write_text(_MODULE)
    (tmp_path / "program.py").write_text(_PROGRAM)
    command = [sys.executable, tmp_path / "program.py", tmp_path / "private"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert ended.stdout.startswith("True True\nobjective early: cannot be sent"), ended.stderr
