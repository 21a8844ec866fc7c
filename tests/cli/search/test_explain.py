"""`mmal explain`, and what the searching commands say when they have no plan."""

import pytest

from tests.command_line import mmal

SHORT = ("--backend", "inline", "--epochs", 1)


@pytest.fixture
def tasks(tmp_path):
    path = tmp_path / "tasks.csv"
    path.write_text("Task,Time,Predecessors,Fixed station\nframe,6,,2\nseat,6,frame,\nbell,6,seat,1\n")
    return path


def test_a_contradiction_is_told_by_its_cells(tasks):
    assert mmal("solve", tasks, "--stations", 3).code == 2
    outcome = mmal("explain", tasks, "--stations", 3, "--json")
    (answer,) = outcome.json()["answers"]
    assert (outcome.code, answer["verdict"], answer["minimal"]) == (1, "proven", True)
    cells = {rule["text"]: rule["cell"] for rule in answer["conflict"]}
    assert "D2" in cells["task frame is fixed to S2"] and "C4" in cells["task bell comes after seat"]
    assert len(cells) == 4


def test_too_much_work_is_said_before_the_search_and_explained_after_it(tasks, tmp_path):
    flags = ("--ignore", "Fixed station", "--stations", 2, "--takt", 8)
    outcome = mmal("solve", tasks, *flags, *SHORT, "--out", tmp_path / "run")
    assert outcome.code == 1
    assert outcome.err.index(
        "the tasks take 18, and at a takt of 8, 2 stations can do 16"
    ) < outcome.err.index("Stopped")
    for shown in (
        outcome,
        mmal("explain", tmp_path / "run"),
        mmal("exact", tasks, *flags, "--method", "enumerate", "--out", tmp_path / "exact"),
    ):
        assert "Proven impossible" in shown.out and "a takt of 12 (proven the least)" in shown.out
    assert "a takt of 8 (--takt)" in outcome.out


def test_a_plan_of_a_run_or_a_file_is_explained(tasks, tmp_path):
    flags = ("--ignore", "Fixed station", "--takt", 12)
    mmal("solve", tasks, *flags, *SHORT, "--out", tmp_path / "run")
    outcome = mmal("explain", tmp_path / "run", "--ask", "stations")
    assert outcome.code == 0 and "Why not 1 station at a takt of 12?" in outcome.out
    (plan := tmp_path / "plan.json").write_text('{"balance": [["frame"], ["seat"], ["bell"]]}')
    assert "A plan needs only 2 stations" in mmal("explain", tasks, *flags, "--plan", plan).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--ask", "why"], "--ask: unknown question"),
        (["--seconds", 0], "--seconds"),
        (["--plan", "none"], "none"),
    ],
)
def test_bad_flags_are_named(flags, message):
    outcome = mmal("explain", "line-6x8", *flags)
    assert outcome.code == 2 and message in outcome.err
