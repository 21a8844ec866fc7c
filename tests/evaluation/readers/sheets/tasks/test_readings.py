"""A column gets its role on positive evidence. Where two readings are open, both are offered."""

import json

import pytest

from benchmarks.messy_sheets import offered_flags, outcome
from cli.inputs.flags import read_options
from evaluation.errors import InputError
from evaluation.readers import read_instance
from tests.command_line import mmal
from tests.messy_sheets import Maker
from tests.sheets import after_of, demands_of, read_sheet, times_of

TIMES = [14, 31, 22, 45, 9]
AFTER = [[], [1], [1], [2], [3, 4]]


@pytest.mark.parametrize(
    "content",
    [
        "Task;Time;Precedesor / 1;14; / 2;31;1 / 3;22;1 / 4;45;2 / 5;9;3 4",
        "TOTAL;Time;Pred / LINE;121; / T1;14; / T2;31;T1 / T3;22;T1 / T4;45;T2 / T5;9;T3,T4",
        "Task;Time;Pred / Front;45; / 1;14; / 2;31;1 / Rear;76; / 3;22;1 / 4;45;2 / 5;9;3 4",
        "No;Machine;Time;Pred / 1;T5;14; / 2;T3;31;T5 / 3;T1;22;T5 / 4;T2;45;T3 / 5;T4;9;T1,T2",
        "Poste;Activité;Temps;Pred / K1;0,9;14; / K2;1;31;K1 / K3;1;22;K1 / K4;1;45;K2 / K5;1,1;9;K3,K4",
        "1 0 2,3 14 6.25 / 2 1 4 31 42.25 / 3 1 5 22 1.21 / 4 2 5 45 51.84 / 5 3,4 0 9 7.29",
        "Task;Time;Pred / 8;14; / 9;31;8 / 1.0E+01;22;8 / 11;45;9 / 12;9;10 11",
        "ID;Name;Time;Pred / 0;Pump;121; / 1;a;14; / 2;b;31;1 / 3;c;22;1 / 4;d;45;2 / 5;e;9;3 4",
        "ID;Time;Pred / 1;45; / 2;14; / 3;31;2 / 4;76; / 5;22;2 / 6;45;3 / 7;9;5 6",
        "No;Name;Time;Pred / 1;2;3;4 / 1;a;14; / 2;b;31;1 / 3;c;22;1 / 4;d;45;2 / 5;e;9;3 4",
        "No;Name;Time;Pred / e.g.;x;3; / 1;a;14; / 2;b;31;1 / 3;c;22;1 / 4;d;45;2 / 5;e;9;3 4 / 6;Task 6;;",
        "Task;Te (s);Unassigned time;Pred / 1;14;9; / 2;31;8;1 / 3;22;7;1 / 4;45;6;2 / 5;9;5;3 4",
        "Tarea;Tiempo;Tareas que van primero / 1;14; / 2;31;1 / 3;22;1 / 4;45;2 / 5;9;3,4",
        "Task;Time;Relations / 1;14;1-2 / 2;31;1-3 / 3;22;2-4 / 4;45;3-5 / 5;9;4-5",
        "Task;Time;1;2;3;4;5 / 1;14;;1;1;; / 2;31;;;;1; / 3;22;;;;;1 / 4;45;;;;;1 / 5;9;;;;;",
        "No;Name;Time;Pred;Gap / 1;a;14 / 2;b;31;1 / 3;c;22;1 / 4;d;45;2 / 5;e;9;3 4 / 6;;0;;7 / ;;0;;#N/A",
    ],
)
def test_the_reading_that_agrees_with_itself_wins(tmp_path, content):
    instance, notes = read_sheet(tmp_path, content)
    assert (times_of(instance), after_of(instance)) == (TIMES, AFTER), notes


def test_small_times_that_would_make_a_cycle_are_a_model(tmp_path):
    instance = read_sheet(tmp_path, "Task,Oak,Elm / 1,2,2 / 2,0,3 / 3,1,1 / 4,4,4 / 5,2,2 / 6,3,3").instance
    assert (list(demands_of(instance)), any(after_of(instance))) == (["Oak", "Elm"], False)


def test_too_many_models_are_refused_before_any_weighing(tmp_path):
    with pytest.raises(InputError, match="has 600 columns of numbers, past the limit of 500 models"):
        read_sheet(tmp_path, " / ".join([",".join(["12"] * 600)] * 3))


def test_elements_may_recur(tmp_path):
    content = "Element,Work type,Time / Walk,NVA,5 / Fit lid,VA,6 / Walk,Waste,4 / Pack,VA,3"
    instance = read_sheet(tmp_path, content).instance
    assert (times_of(instance), instance.tasks[2].description) == ([5, 6, 4, 3], "Walk")


@pytest.mark.parametrize("headers", ["Frame,Trim", "Station 1,Station 2", "Operator 1,Operator 2"])
def test_times_under_their_stations(tmp_path, headers):
    instance = read_sheet(tmp_path, f"Task,{headers} / 1,5, / 2,6,0 / 3,,7 / 4,,8 / Total,11,15").instance
    assert (times_of(instance), instance.current.balance) == ([5, 6, 7, 8], [["1", "2"], ["3", "4"]])


@pytest.mark.parametrize(
    ("headers", "more", "times"),
    [
        ("Obs 1,Obs 2,Obs 3,Obs 4", ["", ""], [17, 26]),
        ("Obs 1,Obs 2,Obs 3,Obs 4,Lengd", [",19", ",29"], [19, 29]),
        ("c1,c2,c3,c4,Meðaltal", [",17", ",26"], [17, 26]),
        ("1,2,3,4,Average,Standard time", [",17,18.7", ",26,28.6"], [18.7, 28.6]),
    ],
)
def test_stopwatch_studies(tmp_path, headers, more, times):
    content = f"Pieces,1 /  / Element,{headers} / Cut,17.5,16.5,17,17{more[0]} / Fit,25,27,26.2,25.8{more[1]}"
    assert times_of(read_sheet(tmp_path, content).instance) == times


@pytest.mark.parametrize(
    "content",
    [
        "Cycle,Cut,Fit / 1,16,25 / 2,18,27",
        "Task,Observation,Time / Cut,1,16 / Cut,2,18 / Fit,1,25 / Fit,2,27",
        "Element,Observed time,,,,Mean / Cut,16,18,17,17,17 / Fit,25,27,26,26,26",
    ],
)
def test_stopwatch_studies_in_other_shapes(tmp_path, content):
    assert times_of(read_sheet(tmp_path, content).instance) == [17, 26]


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        ("Task,VA,NVA,Waste / a,5,, / b,,6, / c,7,, / d,,,8", {}, [5, 6, 7, 8]),
        ("Task,Min,Sec / a,0,20 / b,1,5", {"times": ["B", "C"], "times_are": "parts"}, [20, 65]),
        ("Task,1,2,3 / Model A,5,6,7 / Model B,5,8,9", {}, [[5, 5], [6, 8], [7, 9]]),
        ("Model,Task 1,Task 2,Task 3 / A,5,6,7 / B,5,8,9", {}, [[5, 5], [6, 8], [7, 9]]),
        (",a,b,c,d / Station 1,5,6,, / Station 2,,,7,8", {"times_are": "tasks"}, [5, 6, 7, 8]),
        ("Task,Model A,,Model B, / ,Time,Pred,Time,Pred / 1,5,,6, / 2,7,1,8,1", {}, [[5, 6], [7, 8]]),
        ("WBS,Time / 1,11 / 1.1,5 / 1.2,6 / 2,15 / 2.1,7 / 2.2,8", {}, [5, 6, 7, 8]),
        ("3 / 5 / 6 / 7", {"header_row": 0}, [3, 5, 6, 7]),
        ("Task,Time / -,- / 1,5 / 2,6", {}, [5, 6]),
        ("Task,Oak,Elm / 1,5,6 / 2,900,7 / 3,4,4 / 4,8,9", {}, [[5, 6], [900, 7], [4, 4], [8, 9]]),
        ("[5, 6, 7, 8]", {}, [5, 6, 7, 8]),
    ],
)
def test_other_layouts_of_times(tmp_path, content, options, times):
    assert times_of(read_sheet(tmp_path, content, **options).instance) == times


@pytest.mark.parametrize(("arcs", "times"), [("1,2\n2,3", [5, 6, 7]), ("1,2\n2,4", [3, 5, 6, 7])])
def test_the_arcs_tell_a_count_from_a_time(tmp_path, arcs, times):
    (tmp_path / "arcs.txt").write_text(arcs)
    instance = read_sheet(tmp_path, "3 / 5 / 6 / 7", precedence=str(tmp_path / "arcs.txt")).instance
    assert times_of(instance) == times


@pytest.mark.parametrize(
    "content",
    [
        "Task,A,B / 1,5,6 / 2,7,8 / 3,4,4 / ,30,20",
        "Task,A,B / 1,9,6 / 2,9,8 / 3,12,4 / ,30,20",
        "Task,A,B / ,3,2 / 1,5,6 / 2,7,8 / 3,4,4",
        ",30,20 / Task,A,B / 1,5,6 / 2,7,8 / 3,4,4",
    ],
)
def test_demands_with_no_label(tmp_path, content):
    instance = read_sheet(tmp_path, content).instance
    assert (len(instance.tasks), demands_of(instance)) == (3, {"A": 3, "B": 2})


@pytest.mark.parametrize(
    ("content", "offers"),
    [
        ("Task,Time,Precedence / 1,5,2 / 2,6,3 / 3,7,4 / 4,8,", [{"predecessors": "C"}, {"successors": "C"}]),
        ("Task,Time,Time / 1,5,6 / 2,7,9", [{"times": "B"}, {"times": "C"}]),
        ("Task,Time,Time / 1,5, / 2,7,9", [{"times": "B"}]),
        (
            "Task;Time;Time / 1;1,250;6 / 2;7;9",
            [{"times": "C"}, *({"times": "B", "decimal": mark} for mark in ("point", "comma"))],
        ),
        ("Task,Time / LINE,20 / 1,5 / 2,6 / 3,7", [{"ignore": "row2"}, {"id": "A"}]),
        ("Task,A,B / 1,5,6 / 2,7,8 / 3,4,4 / ,3,2", [{"demand": "3,2"}, {"ignore": "row5"}]),
        (
            "Task,1,2,3 / A,17,16,18 / B,26,25,27",
            [{"times": "B,C,D", "times_are": "readings"}, {"times": "B,C,D"}],
        ),
        ("Task,Time,Station,WS / 1,5,1,2 / 2,6,2,2", [{"current": "C"}, {"current": "D"}]),
        ("Task,Time / Cut,5 / Fit,6 / Cut,4 / Fit,7", [{"id": "row", "times": "B"}]),
        ("Task,Time / Cut,5 / Fit,6 / Glue,4 / Pack,7 / Shift,480", [{"ignore": "row6"}, {"id": "A"}]),
        ("Task,VA,Rest / a,5,6 / b,4,2", [{"times": "B,C", "times_are": "parts"}, {"times": "B,C"}]),
        ("20 35 15 25 10 / 21 37 15 26 12", [{"times_are": "tasks"}, {"times_are": "models"}]),
        (
            "Task,Model X,Model Y,Frávik / 1,45,68,41.73 / 2,56,67,5.5 / 3,70,73,18.92 / 4,77,77,114.06",
            [{"times": "B,C,D"}, {"times": "B,C"}],
        ),
        ("Task,Price / 1,5 / 2,6", [{"times": "B"}]),
    ],
)
def test_a_close_call_offers_the_flags_that_read(tmp_path, content, offers):
    with pytest.raises(InputError) as caught:
        read_sheet(tmp_path, content)
    assert offered_flags(str(caught.value)) == offers
    readings = [
        read_instance(tmp_path / "tasks.csv", read_options({"stations": 3} | each)) for each in offers
    ]
    assert len({each.instance.model_dump_json() for each in readings}) == len(offers)


def test_messy_files_are_never_misread_and_every_offered_flag_reads(tmp_path):
    outcomes = {seed: outcome(Maker(seed).case(tmp_path)) for seed in range(120)}
    assert [seed for seed, each in outcomes.items() if each == "misread"] == []
    assert list(outcomes.values()).count("right") >= 105
    assert "asked" in outcomes.values()


def is_read_right(name, right):
    result = mmal("convert", name, *right["flags"])
    if result.code or right.get("must_refuse"):
        return result.code == 2 and (right.get("must_refuse") or right.get("refusal_ok"))
    line = result.json()
    tasks = line.get("tasks", [])
    read = {
        "orders": len(line.get("orders", ())),
        "colours": len({model.get("colour") for model in line["models"]}),
        "models": [model["name"] for model in line["models"]],
        "demands": [model["demand"] for model in line["models"]],
        "station_times": line.get("station_times") or [[task["times"][0] for task in tasks]],
        "tasks": len(tasks),
        "descriptions": [task.get("description") for task in tasks],
        "task_times": {task["name"]: task["times"] for task in tasks},
        "total_times": pytest.approx(
            [sum(each) for each in zip(*(task["times"] for task in tasks), strict=True)]
        ),
        "arcs": sorted([before, task["name"]] for task in tasks for before in task["after"]),
    }
    right = right | {"arcs": sorted(right.get("arcs") or [])}
    return all(read[key] == right[key] for key in read.keys() & right.keys())


def test_the_reference_sheets(reference, monkeypatch):
    monkeypatch.chdir(reference / "sheets")
    expected = json.loads((reference / "sheets/expected.json").read_text())
    assert {name for name, right in expected.items() if not is_read_right(name, right)} == set()


@pytest.mark.parametrize("filler", ["(1);(2);(3);(4)", "-;-;-;-", "Front", "(1);(2);(3);(4) / Front"])
def test_unknown_headers_are_found_over_a_row_that_is_no_task(tmp_path, filler):
    tasks = "1;13;15; / 2;30;32;1 / 3;21;23;1 / 4;44;46;2 / 5;8;10;3 4"
    instance = read_sheet(tmp_path, f"Verk;Obs 1;Obs 2;Undanfari / {filler} / {tasks}").instance
    assert [task.times for task in instance.tasks] == [[time] for time in TIMES]


def test_an_empty_precedence_sheet_adds_nothing(tmp_path):
    instance = read_sheet(tmp_path, {"Tasks": [["Task", "Time"], [1, 4], [2, 5]], "Precedence": []}).instance
    assert [task.after for task in instance.tasks] == [[], []]


@pytest.mark.parametrize("spare", range(1, 9))
def test_spare_rows_are_no_precedence_matrix(tmp_path, spare):
    tasks = "1;14;;;a;b;c / 2;31;1;;a;b;c / 3;22;1;;a;b;c / 4;45;2;;a;b;c / 5;9;3 4;;a;b;c"
    content = f"Task;Time;Pred;Note;Tool;Kind;Owner / {tasks}" + " / ;0;;;;;" * spare
    assert [len(task.after) for task in read_sheet(tmp_path, content).instance.tasks] == [0, 1, 1, 1, 2]


def test_a_standard_deviation_is_no_standard_time(tmp_path):
    content = "Task;Obs 1;Obs 2;Time;Std dev / 1;13;15;14;9 / 2;30;32;31;20 / 3;21;23;22;15"
    assert [task.times for task in read_sheet(tmp_path, content).instance.tasks] == [[14], [31], [22]]


def test_a_first_column_of_small_times_is_no_numbering(tmp_path):
    times = [(4, 7), (5, 5), (0, 2), (2, 2), (9, 9), (1, 1), (2, 2), (3, 3), (8, 8)]
    rows = [[*each, name] for each, name in zip(times, "ABCDEFGHI", strict=True)]
    instance = read_sheet(tmp_path, [["Sedan", "Wagon", "Task"], *rows]).instance
    assert [tuple(task.times) for task in instance.tasks] == times


def test_sheets_named_for_models_are_preferred_to_a_cover(tmp_path):
    sheets = {"Cover": [["Plant", "North"], ["Year", 2026]]}
    for name, times in (("Model X", (4, 8, 6, 7)), ("Model Y", (7, 7, 6, 8))):
        sheets[name] = [["N°", "Durée"], *([10 * at, time] for at, time in enumerate(times, 1))]
    instance = read_sheet(tmp_path, sheets).instance
    assert [task.times for task in instance.tasks] == [[4, 7], [8, 7], [6, 6], [7, 8]]
