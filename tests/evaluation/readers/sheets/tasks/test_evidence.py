"""Numbers that are no times, codes that are no tasks, and the question that follows."""

import json
import shlex
from datetime import time

import pytest

from evaluation.readers import ReadOptions
from evaluation.readers.choices import ChoiceError
from evaluation.readers.sheets.book import task_columns
from tests.command_line import mmal
from tests.sheets import after_of, demands_of, read_sheet, times_of


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("No,客户,产品名称,计划数量 / 1,北,椅,40 / 2,南,桌,25 / 3,东,柜,60", "--times D"),
        ("No,Asiakas,Tuote,Määrä / 1,a,b,40 / 2,c,d,25 / 3,e,f,60", "--times D"),
        ("No,Product name,Cycle time (s) / 1,a,40 / 2,b,25 / 3,c,60", "--id-column B"),
        ("Task,Sedan,Wagon,Lifts / 1,31,33,20 / 2,24,24,10 / 3,17,19,30", "--times B,C"),
        ("Task,Single cab,Crew cab / 1,5,6 / 2,6,7", "--times B"),
        ("Task,Manual,Auto,Walk / 1,5,10,2 / 2,6,0,1", "--times B,C,D --times-are parts"),
        ("Task,Worker 1,Worker 2 / 1,6,5 / 2,7,6 / 3,4,5", "--times B,C --times-are workers"),
    ],
)
def test_without_positive_evidence_the_user_is_asked(tmp_path, content, flags):
    with pytest.raises(ChoiceError) as caught:
        read_sheet(tmp_path, content)
    question = json.loads(json.dumps(caught.value.to_json()))
    assert question["choices"][0]["flags"] == flags.split()
    assert [each["header"] for each in question["columns"]] == content.split(" / ")[0].split(",")
    assert task_columns(tmp_path / "tasks.csv", ReadOptions()) == caught.value.columns
    assert read_sheet(tmp_path, content, **question["choices"][0]["options"]).instance.tasks


def test_a_question_shows_the_columns_and_a_command_that_works(tmp_path):
    (path := tmp_path / "my plan.csv").write_text("Tuote,Määrä\na,40\nb,25", encoding="utf-8")
    asked = mmal("convert", path, "--stations", 2)
    assert (asked.code, "B  Määrä: 40 | 25" in asked.err) == (2, True)
    assert mmal(*shlex.split(asked.err.splitlines()[-1].partition("mmal ")[2])).code == 0


@pytest.mark.parametrize(
    "content",
    [
        "station,mean_s,std_s,heads,uptime / a,31,1,2,0.98 / b,24,3,1,0.99 / c,17,2,1,0.97",
        "station,work_sec,scrap_rate,machines / a,31,0.02,2 / b,24,0.03,1 / c,17,0.01,1",
        "No,Name,Time / I,Frame, / 1,a,31 / 2,b,24 / II,Lid, / 3,c,17",
        "No,Name,Time / 100,Frame, / 110,a,31 / 120,b,24 / 200,Lid, / 210,c,17",
        "No,Name,Time / A,Frame, / A1,a,31 / A2,b,24 / B,Lid, / B1,c,17",
    ],
)
def test_only_the_times_of_tasks_are_read(tmp_path, content):
    assert times_of(read_sheet(tmp_path, content).instance) == [31, 24, 17]


def test_a_list_of_stations_keeps_their_failures(tmp_path):
    instance = read_sheet(tmp_path, "Station,Time,MTBF,MTTR / a,31,900,50 / b,24,, / c,17,700,30").instance
    assert [(each.mtbf, each.mttr) for each in instance.stations] == [(900, 50), (None, None), (700, 30)]


@pytest.mark.parametrize(
    "headers", ["Step,Operation", "Op no,Description", "Seq,Work center", "Sequence,Station"]
)
def test_a_place_in_a_routing_is_no_id(tmp_path, headers):
    content = f"Model,{headers},Time / A,1,Weld,5 / A,2,Paint,6 / A,3,Pack,2 / B,1,Paint,7 / B,2,Pack,3"
    tasks = read_sheet(tmp_path, content).instance.tasks
    assert {task.name: task.times for task in tasks} == {"Weld": [5, 0], "Paint": [6, 7], "Pack": [2, 3]}


@pytest.mark.parametrize("style", ["{}", "{} (s)", "Time {}"])
def test_a_models_name_is_kept_whole(tmp_path, style):
    names = ["Step-through", "Day Cab", "Work van"]
    content = f"Task,{','.join(map(style.format, names))} / 1,5,6,7 / 2,6,7,8"
    assert list(demands_of(read_sheet(tmp_path, content).instance)) == names


@pytest.mark.parametrize(
    ("none", "wrap"), [("set()", "{{{}}}"), ("frozenset()", "frozenset({{{}}})"), ("character(0)", "c({})")]
)
def test_lists_as_programs_print_them(tmp_path, none, wrap):
    content = f"Task;Time;Pred / 1;5;{none} / 2;6;{wrap.format(1)} / 3;7;{wrap.format('1, 2')}"
    assert after_of(read_sheet(tmp_path, content).instance) == [[], [1], [1, 2]]


def test_times_that_happen_to_be_evenly_spaced_are_no_numbering(tmp_path):
    content = "A,B,Task / 4,7,a / 5,5,b / 6,6,c / 3,3,d / 6,5,e"
    assert times_of(read_sheet(tmp_path, content).instance) == [[4, 7], [5, 5], [6, 6], [3, 3], [6, 5]]


def test_post_beside_pre_is_no_station(tmp_path):
    instance = read_sheet(
        tmp_path, "Task;Time;Pre;Post / 1;14;;2 3 / 2;31;1;4 / 3;22;1;4 / 4;9;2 3;"
    ).instance
    assert (after_of(instance), instance.current) == ([[], [1], [1], [2, 3]], None)


def test_each_time_cell_is_read_as_it_shows(tmp_path):
    cells = [(time(0, 22), "h:mm"), (time(0, 0, 30), "h:mm:ss"), (time(0, 1), "h:mm:ss")]
    rows = [["Task", "Time"], *map(list, enumerate(cells, 1))]
    assert times_of(read_sheet(tmp_path, rows).instance) == [22, 30, 60]
