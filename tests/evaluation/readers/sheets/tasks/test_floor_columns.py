import pytest

from evaluation.errors import InputError
from tests.sheets import read_sheet, times_of


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Task,Time,SD / a,10,1.5 / b,20, / c,5,0.5", [[1.5], [0], [0.5]]),
        ("Task;Time;Std dev / a;10;1,5 / b;20;2 / c;5;0,5", [[1.5], [2], [0.5]]),
        ("Task,Time,Variance / a,10,4 / b,20,9 / c,5,0", [[2], [3], [0]]),
        ("Task,Time,Variance,SD / a,10,4,2 / b,20,9,3 / c,5,0,0", [[2], [3], [0]]),
        ("Task,Time,CV / a,10,10% / b,20,5% / c,5,0", [[1], [1], [0]]),
        ("Task,Time,CV / a,10,0.1 / b,20,0.05 / c,5,0", [[1], [1], [0]]),
        ("Task,Time (min),SD (s) / a,1,6 / b,2,3 / c,5,0", [[0.1], [0.05], [0]]),
        ("Task,Time A,Time B,SD B,SD A / a,10,12,2,1 / b,20,0,4,3 / c,5,5,0,1", [[1, 2], [3, 0], [1, 0]]),
        ("Task,Time A,Time B,SD / a,10,12,2 / b,20,0,4 / c,5,5,0", [[2, 2], [4, 0], [0, 0]]),
        ("Task,Model,Time,SD / a,X,10,1 / a,Y,12,2 / b,Y,20,3 / c,Y,4,1 / c,X,5,2", [[1, 2], [0, 3], [2, 1]]),
        ("Task,Obs 1,Obs 2,Obs 3 / a,9,10,11 / b,18,,22 / c,5,5,5", [[1], [8**0.5], [0]]),
        (
            "Task,Obs 1,Obs 2,Obs 3,Standard time / a,9,10,11,12 / b,18,20,22,22 / c,5,5,5,6",
            [[1.2], [2.2], [0]],
        ),
        ("Task,Trial,Time / a,1,9 / a,2,10 / a,3,11 / b,1,18 / b,2,20 / b,3,22", [[1], [2]]),
    ],
)
def test_deviations_are_read_as_people_give_them(tmp_path, content, expected):
    instance, notes = read_sheet(tmp_path, content, takt=40, confidence=0.9)
    assert [task.deviations for task in instance.tasks] == [pytest.approx(row) for row in expected]
    assert instance.objectives == ["stations", "overrun_risk"] and any(
        "  deviations" in note for note in notes
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Task,Time,Tolerance / a,10,1 / b,20,2 / c,5,1", "needs the deviations"),
        ("Task,Time A,Time B,SD A / a,10,12,2 / b,20,0,4 / c,5,5,0", "do not match the models"),
        ("Task,Time,CV % / a,10,0.1 / b,20,0.5 / c,5,0", "percentages or fractions"),
        ("Task,Time,SD / a,10,1 / b,20,-2 / c,5,1", "C3"),
    ],
)
def test_doubtful_deviations_stop_only_a_run_that_needs_them(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read_sheet(tmp_path, content, takt=40, confidence=0.9)
    assert all(task.deviations is None for task in read_sheet(tmp_path, content, takt=40).instance.tasks)


def test_a_flag_names_the_column_of_deviations(tmp_path):
    instance, _ = read_sheet(tmp_path, "Task,Time,Noise / a,10,1 / b,20,2 / c,5,1", deviations=["Noise"])
    assert times_of(instance) == [10, 20, 5] and [task.deviations for task in instance.tasks] == [
        [1],
        [2],
        [1],
    ]


@pytest.mark.parametrize("header", ["Side", "Direction", "L/R", "Where"])
def test_sides_are_read_only_for_a_two_sided_line(tmp_path, header):
    content = f"Task,Time,{header} / a,10,L / b,20,Right / c,5,E / d,4,"
    instance, _ = read_sheet(tmp_path, content, takt=40, layout="two-sided")
    assert [task.side for task in instance.tasks] == ["left", "right", "either", "either"]
    straight, notes = read_sheet(tmp_path, content, takt=40)
    assert straight.layout == "straight" and any("--layout two-sided" in note for note in notes)


def test_an_unknown_side_is_named(tmp_path):
    with pytest.raises(InputError, match=r"C3.*'top'"):
        read_sheet(tmp_path, "Task,Time,Side / a,10,L / b,20,top / c,5,R", takt=40, layout="two-sided")
