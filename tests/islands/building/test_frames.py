from datetime import timedelta
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

from evaluation.errors import InputError
from evaluation.readers import ReadOptions, read_instance
from islands import from_table
from tests.command_line import mmal

TASKS = Path(__file__).parents[3] / "examples/tasks.csv"
COLUMNS = {"Task": [1, 2, 3], "Time": [0.1, 4.0, 2.5], "Predecessors": [[], [1], [1, 2]]}


def tasks_of(table, **options):
    return [
        (each.name, each.times, each.after)
        for each in from_table(table, stations=2, **options).instance.tasks
    ]


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv, pyarrow.csv.read_csv])
def test_a_table_reads_as_its_file_does(read):
    expected = read_instance(TASKS, ReadOptions(stations=6)).instance
    assert from_table(read(TASKS), name="tasks", stations=6).instance == expected


def test_the_sheets_of_a_workbook_read_as_it_does(tmp_path):
    mmal("template", tmp_path / "line.xlsx")
    sheets = pd.read_excel(tmp_path / "line.xlsx", sheet_name=None, engine="openpyxl")
    read = from_table(sheets.pop("Tasks"), sheets)
    assert read.instance == read_instance(tmp_path / "line.xlsx").instance and read.notes


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        pa.table(COLUMNS),
        pl.DataFrame(COLUMNS).with_columns(pl.col("Time").cast(pl.Float32)),
        pd.DataFrame(COLUMNS).astype({"Time": "float32"}).set_index("Task"),
        pd.DataFrame(COLUMNS | {"Predecessors": [pd.NA, 1.0, "1,2"]}, index=[7, 3, 9]),
        pd.DataFrame(COLUMNS | {"Time": [timedelta(seconds=each) for each in COLUMNS["Time"]]}),
    ],
)
def test_lists_indexes_gaps_and_durations(table):
    assert tasks_of(table) == [("1", [0.1], []), ("2", [4], ["1"]), ("3", [2.5], ["1", "2"])]


def test_demand_may_be_a_dictionary():
    table = {"Task": ["a", "b"], "Red, large": [3, None], "Blue": [4, 5]}
    line = from_table(table, stations=2, demand={"Red, large": 3, "Blue": 2}).instance
    assert [(each.name, each.demand) for each in line.models] == [("Red, large", 3), ("Blue", 2)]
    assert line.tasks[1].times == [0, 5]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (COLUMNS | {"Time": [1, -4, 2]}, {}, "'Tasks', cell B3"),
        (COLUMNS | {"Time": [1, float("inf"), 2]}, {}, "'Tasks', cell B3"),
        (COLUMNS | {"Time": [1]}, {}, "different lengths"),
        (COLUMNS, {"statoins": 3}, "did you mean 'stations'"),
        ("tasks.csv", {}, "should be a pandas, polars or Arrow table"),
        ({}, {}, "empty|no task"),
    ],
)
def test_a_fault_is_named(table, options, message):
    with pytest.raises(InputError, match=message):
        tasks_of(table, **options)
