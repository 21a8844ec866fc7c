import pytest

from evaluation.errors import InputError
from evaluation.readers import read_instance
from islands.studies.sweeps.fields import with_field
from islands.studies.sweeps.steps import parse_values
from tests.command_line import mmal
from tests.studies import INLINE, rows


def sweep(folder, field, values, *flags, instance="line-6x8"):
    budget = ("--epochs", 1, "--seeds", 1, "--islands", "nsga2", "--preset", "paper", "--figures", "none")
    return mmal(
        "sweep", instance, "--field", field, "--values", values, "--out", folder, *budget, *INLINE, *flags
    )


def test_a_faster_conveyor_needs_more_utility_work(tmp_path):
    assert sweep(tmp_path, "speed", "1:2:0.5", "--figures", "svg").code == 0
    table = rows(tmp_path / "tables/sweep.csv")
    assert [row["speed"] for row in table] == ["1.0", "1.5", "2.0"]
    work = [float(row["Least utility_work"]) for row in table]
    assert 12 == work[0] < work[1] < work[2]
    assert len(rows(tmp_path / "fronts.csv")) == sum(float(row["Points"]) for row in table)
    assert sorted(file.name for file in (tmp_path / "figures").iterdir()) == ["fronts.svg", "sweep.svg"]


def test_a_value_with_no_feasible_plan_is_shown_as_such(tmp_path):
    outcome = sweep(tmp_path, "stations.available_time", "1,1000", "--figures", "svg")
    assert outcome.code == 0
    assert [row["Feasible runs"] for row in rows(tmp_path / "tables/sweep.csv")] == ["0", "1"]


def test_a_field_without_effect_is_pointed_out(tmp_path):
    assert "has no bearing" in sweep(tmp_path, "imbalance_rate", "1,2").err


def test_stations_and_takt_sweep_a_task_list(tmp_path):
    file = tmp_path / "tasks.csv"
    file.write_text("task,time,predecessors\nA,4,\nB,4,A\nC,4,A\nD,4,B\n")
    sweep(tmp_path, "stations", "1,2,4", "--objectives", "cycle_time", instance=file)
    assert [float(row["Least cycle_time"]) for row in rows(tmp_path / "tables/sweep.csv")] == [16, 8, 4]
    sweep(tmp_path, "takt", "4,8", "--objectives", "stations", instance=file)
    assert [float(row["Least stations"]) for row in rows(tmp_path / "tables/sweep.csv")] == [4, 2]


def test_paths_reach_all_entries_or_one():
    line = read_instance("line-6x8").instance
    for path, lengths in {
        "station-length": [9] * 3,
        "stations[S2].length": [28, 9, 28],
        "stations[0].length": [9, 28, 28],
    }.items():
        assert [station.length for station in with_field(line, path, 9.0).stations] == lengths
    assert with_field(line, "tasks[T1].times", 1.1, relative=True).tasks[0].times == [9.9, 12.1, 11]
    assert with_field(line, "models[M1].demand", 3.0).models[0].demand == 3
    assert with_field(read_instance("express-45x8").instance, "learning rate", 0.7).learning_rate == 0.7


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("sped", 1, "did you mean 'speed'"),
        ("name", 1, "unknown numeric field"),
        ("cyclic", 1, "unknown numeric field"),
        ("stations[S9].length", 1, "unknown entry 'S9'"),
        ("tasks.times", 1, "--relative"),
        ("speed", 0, "speed = 0: speed: should be greater than 0"),
        ("models.demand", 1.5, "models.demand = 1.5"),
    ],
)
def test_bad_fields_and_values_are_refused(path, value, message):
    with pytest.raises(InputError, match=message):
        with_field(read_instance("line-6x8").instance, path, value)


def test_ranges_end_on_their_last_value():
    assert parse_values("0.8:1.2:0.1, 2, 1") == [0.8, 0.9, 1, 1.1, 1.2, 2]


@pytest.mark.parametrize("text", ["", "a", "1:2", "2:1:1", "1:2:0", "0:1:1e-9", "0,8; 1,2", "nan"])
def test_bad_values_are_refused(text):
    with pytest.raises(InputError, match="--values"):
        parse_values(text)
