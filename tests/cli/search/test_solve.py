"""`mmal solve` and `mmal resume`."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from islands import RunFailed, load_run
from islands.driver import Driver
from tests.command_line import mmal
from tests.quick_runs import QUICK, TODAY, hand_line

ROOT = Path(__file__).parents[3]
BRIEFLY = ("--backend", "inline", "--settings", "quick.toml")


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("quick.toml").write_text(QUICK.to_toml())


def solve(instance, *flags, epochs=2):
    if isinstance(instance, dict):
        Path("line.json").write_text(json.dumps(instance))
        instance = "line.json"
    return mmal("solve", instance, *BRIEFLY, "--epochs", epochs, *flags)


def row_of(text, start):
    return next(line for line in text.splitlines() if line.startswith(start)).removeprefix(start).split()


def test_the_summary_names_the_extremes_and_a_compromise():
    done = solve("line-30x45", "--out", "run")
    run = load_run("run")
    assert done.code == 0
    for column, name in enumerate(run.objectives):
        number, *values = map(float, row_of(done.out.replace(",", ""), f"Least {name}"))
        assert values == pytest.approx(run.values[int(number) - 1], rel=1e-5)
        assert values[column] == pytest.approx(run.values[:, column].min(), rel=1e-5)
    assert f"Suggested: plan {row_of(done.out, 'Compromise')[0]}" in done.out
    assert "epoch 1, " in done.err and "\x1b" not in done.err and "epoch" not in done.out


def test_many_objectives_get_a_row_each():
    names = ["overload", "idle_time", "changeover", "rate_variation", "cycle_time", "peak_load"]
    done = solve("line-6x8", "--out", "run", "--objectives", ",".join(names))
    least = [float(row_of(done.out, name)[0]) for name in names]
    assert least == pytest.approx(load_run("run").values.min(axis=0), rel=1e-5)


def test_flags_reach_the_run_and_win_over_the_settings_file():
    done = solve("line-6x8", "--out", "run", "--seed", 7, "--islands", "ga*2,ma", "--stagnation", 9, "-q")
    info = load_run("run").info
    assert (info.seed, info.epochs, info.stop.stagnation) == (7, 2, 9)
    assert info.settings.islands == ["ga", "ga", "ma"]
    assert info.settings.algorithms == QUICK.algorithms
    assert "epoch 1" not in done.err


def test_each_run_gets_a_new_folder_and_none_is_replaced_unasked():
    solve(hand_line()), solve(hand_line())
    assert sorted(os.listdir("runs")) == ["line", "line-2"]
    before = Path("runs/line/run.json").read_bytes()
    refused = solve("line-6x8", "--out", "runs/line")
    assert refused.code == 2 and "--overwrite" in refused.err
    assert Path("runs/line/run.json").read_bytes() == before
    assert solve("line-6x8", "--out", "runs/line", "--overwrite").code == 0
    assert len(load_run("runs/line").objectives) == 3


def test_one_objective_at_its_bound_is_called_optimal():
    done = solve(hand_line(), epochs=50)
    assert "optimal: cycle_time equals its lower bound, 10" in done.out
    assert "at the lower bound" in done.err


def test_a_takt_run_with_several_objectives_states_the_fewest_stations():
    line = hand_line(takt=10, stations=[], objectives=["stations", "smoothness"])
    assert "No plan can have fewer than 2 stations." in solve(line).out


def test_rebalancing_shows_the_gain_over_today():
    done = solve(hand_line(current=TODAY))
    assert row_of(done.out.split("Against today's plan")[1], "cycle_time") == ["15", "10", "-33.3%"]


def test_after_a_change_of_demand_todays_balance_is_still_compared():
    line = hand_line(current=TODAY | {"sequence": ["M", "N"]}, objectives=["cycle_time", "rate_variation"])
    line["models"].append({"name": "N", "demand": 2})
    for task in line["tasks"]:
        task["times"] *= 2
    gain = solve(line).out.split("Against today's plan")[1]
    assert row_of(gain, "cycle_time") == ["15", "10", "-33.3%"]
    assert "does not meet this demand, so rate_variation cannot be compared" in gain


def test_without_a_feasible_plan_the_closest_is_explained():
    stations = [{"name": "S1", "available_time": 9}, {"name": "S2", "available_time": 10}]
    done = solve(hand_line(stations=stations), "--out", "run")
    assert done.code == 1
    assert "No plan that keeps every rule" in done.out and re.search(r"- station S\d", done.out)
    (entry,) = mmal("export", "run").json()
    assert entry["violations"]
    assert "breaks these rules" in mmal("show", "run").out


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--seconds", "0"], "--seconds"),
        (["--seconds", "nan"], "--seconds"),
        (["--epochs", "-1"], "--epochs"),
        (["--seed", "-1"], "--seed"),
        (["--workers", "0"], "--workers"),
        (["--islands", "nsga"], "did you mean 'nsga2'"),
        (["--preset", "best"], "--preset"),
        (["--backend", "dask"], "--backend"),
        (["--backend", "inline", "--address", "auto"], "--address"),
        (["--settings", "absent.toml"], "absent.toml"),
        (["--objectives", "speed"], "speed"),
        (["--out", "quick.toml"], "is a file"),
    ],
)
def test_bad_input_is_refused_before_anything_starts(flags, named, monkeypatch):
    monkeypatch.setattr(Driver, "run", lambda *_: pytest.fail("the search began"))
    done = mmal("solve", "line-6x8", *flags)
    assert done.code == 2 and named in done.err and not done.out
    assert os.listdir() == ["quick.toml"]


def test_resume_extends_a_run_to_the_front_of_an_unbroken_one():
    solve("line-30x45", "--out", "whole", epochs=4)
    solve("line-30x45", "--out", "parts", epochs=2)
    assert "add --seconds or --epochs" in mmal("resume", "parts", "--backend", "inline").err
    assert "--epochs" in mmal("resume", "parts", "--epochs", 1).err
    assert mmal("resume", "parts", "--epochs", 4, "--backend", "inline").code == 0
    assert mmal("export", "parts").json() == mmal("export", "whole").json()


def test_a_failed_run_says_why_and_how_to_go_on(monkeypatch):
    def fail(*_):
        raise RunFailed("no room")

    monkeypatch.setattr(Driver, "_search", fail)
    done = solve("line-6x8", "--out", "run")
    assert done.code == 3 and "error: no room" in done.err and "mmal resume run" in done.err


@pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")
@pytest.mark.parametrize(("number", "terminal"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_a_signal_saves_and_prints_a_command_that_resumes(number, terminal):
    reader, writer = os.openpty() if terminal else os.pipe()
    process = subprocess.Popen(
        [sys.executable, "-m", "cli", "solve", "line-6x8", *BRIEFLY, "--seconds", "600", "--out", "my run"],
        stderr=writer,
        env=os.environ | {"PYTHONPATH": str(ROOT), "TERM": "xterm"},
    )
    os.close(writer)
    with open(reader, errors="replace") as stream:
        try:
            seen = next(line for line in stream if "evaluations" in line)
            assert ("\x1b" in seen) == terminal
            assert "still going" in mmal("export", "my run").err
            process.send_signal(number)
            command = next(re.search(r"mmal resume[^\x1b\n]*", line) for line in stream if "resume" in line)
            assert process.wait(60) == 128 + number
        finally:
            process.kill()
    stopped = load_run("my run").info
    assert stopped.status == "interrupted" and stopped.epochs > 0
    assert len(mmal("export", "my run").json()) > 0
    assert mmal(*shlex.split(command[0])[1:], "--epochs", stopped.epochs + 1).code == 0
