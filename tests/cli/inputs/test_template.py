import pytest

from tests.command_line import mmal


def test_every_sheet_of_the_template_is_read(tmp_path):
    assert mmal("template", tmp_path / "t.xlsx").code == 0
    line = mmal("convert", tmp_path / "t.xlsx").json()
    assert [tuple(model.values()) for model in line["models"]] == [
        ("Home", 3),
        ("Office", 4),
        ("Executive", 1),
    ]
    assert line["stations"] == [{"name": f"S{number}", "length": 70} for number in range(1, 5)]
    assert line["tasks"][3] == {
        "name": "4",
        "description": "Fit armrests",
        "times": [0, 28, 34],
        "after": ["3"],
    }
    assert (line["tasks"][0]["stations"], line["tasks"][10]["barred"]) == (["S1"], ["S1", "S2"])
    assert (line["together"], line["apart"]) == ([["8", "9"]], [["3", "10"]])
    assert (line["max_load"], line["launch_interval"]) == (90, 60)
    assert line["changeover"] == [[[0, 2, 5], [2, 0, 3], [4, 3, 0]]] * 4


@pytest.mark.parametrize("name", ["t.xlsx", "t.csv"])
@pytest.mark.parametrize(
    ("flag", "value", "first"), [("--stations", 5, "cycle_time"), ("--takt", 60, "stations")]
)
def test_the_template_answers_both_questions(tmp_path, name, flag, value, first):
    mmal("template", "--out", tmp_path / name)
    outcome = mmal("convert", tmp_path / name, flag, value)
    assert outcome.json()["objectives"][0] == first
    assert f"Objectives: {first}" in outcome.err
    assert [model["demand"] for model in outcome.json()["models"]] == [3, 4, 1]


def test_a_filled_workbook_is_not_overwritten(tmp_path):
    (tmp_path / "t.xlsx").write_text("mine")
    assert mmal("template", tmp_path / "t.xlsx").code == 2
    assert (tmp_path / "t.xlsx").read_text() == "mine"


def test_the_plant_template_is_read_whole_and_solves(tmp_path):
    path = tmp_path / "plant.xlsx"
    assert mmal("template", "--plant", path).code == 0
    outcome = mmal("convert", path)
    line = outcome.json()
    assert outcome.err.count("Not used") == outcome.err.count("Not used: sheet 'Notes'")
    assert {"orders", "calendar", "spacing", "workers", "measures", "tools", "current"} <= line.keys()
    assert {"when", "needs", "tools", "uses", "split", "columns"} <= {
        key for task in line["tasks"] for key in task
    }
    assert {"limits", "tools", "buffer", "mtbf"} <= {key for station in line["stations"] for key in station}
    assert mmal("solve", path, "--backend", "inline", "--epochs", 1, "--out", tmp_path / "run").code == 0
