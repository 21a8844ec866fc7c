"""Tables that hold no tasks: station times, and orders."""

import pytest

from evaluation.errors import InputError
from tests.sheets import demands_of, read_sheet

TIMES = [[41, 52, 47], [58, 44, 50]]


@pytest.mark.parametrize(
    "content",
    [
        "Model,Demand,S1,S2,S3 / A,30,41,52,47 / B,10,58,44,50",
        "Model,Body,Trim,Test,Total,Volume / A,41,52,47,140,3 / B,58,44,50,152,1",
        "Station,A,B / Body,41,58 / Trim,52,44 / Test,47,50 / Demand,3,1",
        "Line 4 /  / Model,A,B / Demand,3,1 / WS1,41,58 / WS2,52,44 / WS3,47,50",
        "No,Demand,Model,S1,S2,S3 / 1,3,A,41,52,47 / 2,1,B,58,44,50",
        "Car,S1,S2,S3,Mix / A,41,52,47,75% / B,58,44,50,25%",
        "Model,OP10,OP20,OP30,Demand / A,41,52,47,3 / B,58,44,50,1",
        "Station,A (75%),B (25%) / 1,41,58 / 2,52,44 / 3,47,50",
    ],
)
def test_station_times_are_a_line_to_sequence(tmp_path, content):
    instance = read_sheet(tmp_path, content, takt=50, station_length=60).instance
    assert (instance.station_times, demands_of(instance), instance.tasks) == (TIMES, {"A": 3, "B": 1}, [])
    assert (instance.launch_interval, instance.takt) == (50, None)
    assert instance.objectives == ["utility_work", "rate_variation"]


def test_a_row_for_each_model_and_station(tmp_path):
    rows = [
        [model, at, time] for model, row in zip("AB", TIMES, strict=True) for at, time in enumerate(row, 1)
    ]
    instance = read_sheet(tmp_path, [["Model", "Station", "Time"], *rows], stations=None).instance
    assert (instance.station_times, instance.launch_interval) == (TIMES, 49.5)


def test_stations_keep_their_lengths(tmp_path):
    instance = read_sheet(tmp_path, "Station,Length,A,B / Body,70,41,58 / Trim,65,52,44", takt=50).instance
    assert [(each.name, each.length) for each in instance.stations] == [("Body", 70), ("Trim", 65)]


def test_columns_that_may_be_tasks_need_a_flag(tmp_path):
    content = "Model,Cut,Sew,Pack / A,41,52,47 / B,58,44,50"
    with pytest.raises(InputError, match="give --times-are stations"):
        read_sheet(tmp_path, content, takt=50)
    assert read_sheet(tmp_path, content, takt=50, times_are="stations").instance.station_times == TIMES


@pytest.mark.parametrize(
    "content",
    [
        "Order,Model,Quantity / 1,A,3 / 2,B,4 / 3,A,5",
        "Car,Variant,Roof,Hitch / 1,A,1,0 / 2,B,0,1 / 3,A,1,1",
        "Auftrag;Farbe;Liefertermin / 71;rot;3 / 72;blau;4",
    ],
)
def test_a_list_of_orders_is_never_read_as_times(tmp_path, content):
    with pytest.raises(InputError, match="--stations: needs tasks or station times"):
        read_sheet(tmp_path, content)
