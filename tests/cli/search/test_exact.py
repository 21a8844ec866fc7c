import json
import signal

import pytest

from evaluation.exact.front import Front
from islands import load_run
from tests.command_line import mmal
from tests.tiny_instances import tiny_express, tiny_two_sided

pytest.importorskip("ortools")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "run"


def saved(tmp_path, instance):
    path = tmp_path / "instance.json"
    path.write_text(json.dumps(instance.to_json()))
    return path


def test_a_proven_front_is_an_ordinary_run(folder, tmp_path):
    done = mmal("exact", "line-6x8", "--out", folder)
    assert done.code == 0
    assert "Status: optimal" in done.out
    exported = mmal("export", folder, "--format", "json").json()
    assert len(exported) == load_run(folder).info.details["plans"] > 0
    (tmp_path / "plan.json").write_text(json.dumps(exported[0]["plan"]))
    scored = mmal("evaluate", "line-6x8", tmp_path / "plan.json", "--json").json()
    assert scored["feasible"]
    assert exported[0]["objectives"].items() <= scored["objectives"].items()
    assert mmal("show", folder).code == mmal("report", folder).code == 0
    assert "no search to resume" in mmal("resume", folder).err
    assert "--overwrite" in mmal("exact", "line-6x8", "--out", folder).err


def test_the_fewest_stations_of_a_task_list(folder, tmp_path):
    tasks = tmp_path / "tasks.csv"
    tasks.write_text("task,time,predecessors\nA,3,\nB,7,A\nC,3,B\nD,7,C\n")
    command = ["exact", tasks, "--takt", 10, "--objectives", "stations", "--out", folder, "--json"]
    report = mmal(*command).json()
    assert (report["status"], report["bound"], report["gap"]) == ("optimal", {"stations": 2}, {"stations": 0})
    assert load_run(folder).info.lower_bound == 2
    apart = mmal(*command, "--apart", "A,B", "--overwrite")
    assert apart.json()["best"] == {"stations": 3}


def test_no_feasible_plan_exits_with_1(folder, tmp_path):
    tasks = tmp_path / "tasks.csv"
    tasks.write_text("task,time,predecessors\nA,4,\nB,4,A\nC,4,B\n")
    done = mmal("exact", tasks, "--stations", 2, "--max-load", 7, "--out", folder)
    assert (done.code, "Status: infeasible" in done.out) == (1, True)
    assert load_run(folder).plans == []


def test_a_two_sided_line_needs_no_or_tools_but_a_paced_one_says_so(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("evaluation.exact.paced.method.find_spec", lambda name: None)
    done = mmal("exact", "line-6x8", "--out", folder)
    assert (done.code, "pip install ortools" in done.err, folder.exists()) == (2, True, False)
    assert "Status: optimal" in mmal("exact", saved(tmp_path, tiny_two_sided(1)), "--out", folder).out


def test_continuous_factors_are_named_as_the_doubt(folder, tmp_path):
    path = saved(tmp_path, tiny_express(1, flexible=True))
    done = mmal("exact", path, "--objectives", "cycle_time,operating_cost", "--out", folder)
    assert (done.code, "Status: feasible" in done.out, "continuous" in done.out) == (0, True, True)
    assert "optimal" not in done.out


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_was_found(folder, monkeypatch, number):
    offer = Front.offer

    def offer_and_interrupt(front, plans):
        signal.raise_signal(number)
        return offer(front, plans)

    monkeypatch.setattr(Front, "offer", offer_and_interrupt)
    handler = signal.signal(number, signal.default_int_handler)
    try:
        done = mmal("exact", "line-6x8", "--method", "enumerate", "--stations", 4, "--out", folder)
    finally:
        signal.signal(number, handler)
    run = load_run(folder)
    assert (done.code, run.feasible) == (128 + number, True)
    assert (run.info.details["status"], run.info.details["doubt"]) == (
        "feasible",
        "the search was interrupted",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["line-6x8", "--seconds", 0], "--seconds"),
        (["line-6x8", "--seconds", "nan"], "--seconds"),
        (["line-6x8", "--workers", 0], "--workers"),
        (["line-6x8", "--method", "cpsat"], "did you mean 'cp-sat'"),
        (["two-sided-30x6", "--method", "cp-sat"], "paced lines only"),
        (["express-45x8", "--factor-steps", 0], "--factor-steps"),
        (["express-45x8"], "too large"),
        (["two-sided-30x6"], "too large"),
        (["line-30x45", "--method", "enumerate"], "too large"),
    ],
)
def test_a_refusal_leaves_no_folder(folder, arguments, message):
    done = mmal("exact", *arguments, "--out", folder)
    assert (done.code, folder.exists()) == (2, False)
    assert message in done.err
