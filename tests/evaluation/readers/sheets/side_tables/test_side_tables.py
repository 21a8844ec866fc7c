"""Demands, precedence, stations, changeovers, rules and today's plan, beside the task list."""

import json

import pytest

from evaluation.errors import InputError
from tests.sheets import after_of, demands_of, read_sheet

TASKS = [["Task", "A", "B", "C"], [1, 10, 12, 9], [2, 8, None, 7], [3, 14, 15, 16], [4, 6, 7, 5]]
TEXT = "Task,A,B,C / 1,10,12,9 / 2,8,,7 / 3,14,15,16 / 4,6,7,5"
AFTER = [[], [1], [1], [2, 3]]


def read(folder, sheets, tasks=TASKS, **options):
    return read_sheet(folder, {"Tasks": tasks} | sheets, **options).instance


def with_column(header, *cells):
    return [[*row, cell] for row, cell in zip(TASKS, (header, *cells), strict=True)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Demand": [["Model", "Demand"], ["A", 300], ["B", 200], ["C", 100], ["Total", 600]]},
        {
            "Sheet2": [
                ["Plan for May"],
                [],
                ["Qty per day", "Product"],
                [100, "c"],
                [200, "Model B"],
                [300, "A"],
            ]
        },
        {
            "Bedarf": [
                ["Modell", "Stückzahl", "Anteil"],
                ["A", "1.500", 0.5],
                ["B", "1.000", 0.33],
                ["C", 500, 0.17],
            ]
        },
        {"Mix": [["A", (0.5, "0%")], ["B", (1 / 3, "0%")], ["C", (1 / 6, "0%")]]},
        {"Demand": [["A", "B", "C"], [30, 20, 10]]},
        {"Demand": [[30, 20, 10]]},
        {"Demand": [["Model", "A", "B", "C", "Total"], ["Demand", 30, 20, 10, 60]]},
        {"Demand": [[None, "A", "B", "C"], ["Units per shift", 30, 20, 10]]},
        {"Blað2": [["Gerð", "Fjöldi"], ["A", 3], ["B", 2], ["C", 1]]},
        {"Models": [["Name", "Description", "Demand"], ["A", "Small", 3], ["B", "Big", 2], ["C", "Huge", 1]]},
        {"Tasks": [*TASKS, ["Demand", 30, 20, 10]]},
        {"Tasks": [["Demand", 30, 20, 10], *TASKS]},
        {"Tasks": [TASKS[0], ["Demand", 30, 20, 10], *TASKS[1:]]},
        {"Tasks": [*TASKS, [], ["Model", "Demand"], ["A", 3], ["B", 2], ["C", 1]]},
        {"Tasks": [["Model", "Demand"], ["A", 3], ["B", 2], ["C", 1], [], *TASKS]},
        {
            "Tasks": [
                [*row, None, *more]
                for row, more in zip(
                    TASKS, [["Model", "Demand"], ["A", 3], ["B", 2], ["C", 1], []], strict=True
                )
            ]
        },
    ],
)
def test_demands(tmp_path, sheets):
    instance = read(tmp_path, sheets)
    assert demands_of(instance) == {"A": 3, "B": 2, "C": 1}
    assert [task.times for task in instance.tasks] == [[10, 12, 9], [8, 0, 7], [14, 15, 16], [6, 7, 5]]


def test_demands_by_flag_file_and_header(tmp_path):
    def demands(content=TEXT, **options):
        return list(demands_of(read_sheet(tmp_path, content, **options).instance).values())

    assert demands(demand="C=40,A=50,B=37") == [50, 37, 40]
    assert demands(demand="50,37,40", demand_step=10) == [5, 4, 4]
    (tmp_path / "more.csv").write_text("model;demand\nA;10\nB;20\nC;20\n")
    assert demands(also=[tmp_path / "more.csv"]) == [1, 2, 2]
    assert demands(demand=str(tmp_path / "more.csv")) == [1, 2, 2]
    assert demands("Task,A (60%),B (40%) / 1,5,6") == [3, 2]


def test_demands_past_the_limit_name_a_step_that_works(tmp_path):
    demand = "50001,37003,40007"
    with pytest.raises(InputError, match=r"past the limit of .*--demand-step 10000$"):
        read_sheet(tmp_path, TEXT, demand=demand)
    assert demands_of(read_sheet(tmp_path, TEXT, demand=demand, demand_step=10000).instance)["A"] == 6


def test_a_model_can_be_left_out(tmp_path):
    sheets = {"Demand": [["A", 4], ["B", 0], ["C", 2]]}
    assert demands_of(read(tmp_path, sheets, ignore=["B"])) == {"A": 2, "C": 1}
    assert demands_of(read(tmp_path, sheets, times=["A", "C"])) == {"A": 2, "C": 1}


def test_the_task_list_is_found_among_other_sheets(tmp_path):
    sheets = {
        "Read me": [["Times per task"], ["Task", "the id"], ["Time", "in seconds"], ["Revision", 3]],
        "Cover": [["Plant", "North"], ["Year", 2026]],
        "Empty": [],
        "Data": TASKS,
    }
    instance, notes = read_sheet(tmp_path, sheets)
    assert len(instance.tasks) == 4
    assert "Not used: sheet 'Cover'." in notes
    with pytest.raises(InputError, match="which of sheet 'May', sheet 'June' holds the task list"):
        read_sheet(tmp_path, {"May": TASKS, "June": TASKS[:4]})
    assert len(read_sheet(tmp_path, {"May": TASKS, "June": TASKS[:4]}, sheet="june").instance.tasks) == 3


ARCS = [[1, 2], [1, 3], [2, 4], [3, 4]]
BACK = [arc[::-1] for arc in ARCS]


@pytest.mark.parametrize(
    "table",
    [
        ARCS,
        [["From", "To"], *ARCS],
        [["To", "From"], *BACK],
        [["From task", "To task"], *ARCS],
        [["Before", "After"], *ARCS],
        [["i", "j"], *ARCS],
        [["Predecessor", "Successor"], *ARCS],
        [["Predecessor", "Task"], *ARCS],
        [["Task", "Predecessor"], *BACK],
        [["Task", "After"], *BACK],
        [["Task", "Successor"], *ARCS],
        [["Precedence diagram"], [], ["Von", "Nach", "Bemerkung"], [1, 2, "Kleber"], *ARCS[1:]],
        [["Task", "Predecessors"], [1, "-"], [2, 1], [3, 1], [4, "2, 3"]],
        [["Task", "Predecessors"], [1], [2, 1], [3, 1], [4, 2, 3]],
        [["TASK", "DIRECT_PRECEDESOR"], *BACK],
        [["precedence_relations"], ["1,2"], ["1,3"], ["2,4"], ["3,4"]],
        [["1-2"], ["1-3"], ["2-4"], ["3-4"]],
        [["(1,2) (1,3)"], ["(2,4) (3,4)"]],
        [["1,2;1,3;2,4;3,4"]],
        [["1 -> 2 -> 4"], ["1 → 3"], ["3 -> 4"]],
        [[None, 1, 2, 3, 4], [1, 0, 1, 1, 0], [2, 0, 0, 0, 1], [3, 0, 0, 0, 1], [4, 0, 0, 0, 0]],
    ],
)
def test_arcs(tmp_path, table):
    assert after_of(read(tmp_path, {"Precedence": table})) == AFTER
    (tmp_path / "a.csv").write_text("\n".join(";".join(str(cell or "") for cell in row) for row in table))
    assert after_of(read_sheet(tmp_path, TEXT, precedence=str(tmp_path / "a.csv")).instance) == AFTER


@pytest.mark.parametrize(
    "graph",
    [
        "digraph line {\n  1 -> 2\n  1 -> 3\n  2 -> 4\n  3 -> 4\n}",
        '// a line\nstrict digraph "x y" { rankdir=LR; node [shape=box]; "1" -> {2 3} -> 4 [label="4->1"] }',
        "digraph { a [label=1]; b [label=2]; a -> b -> 4; subgraph s { a -> 3 -> 4 } b -> 3 [style=invis] }",
    ],
)
def test_arcs_for_graphviz(tmp_path, graph):
    (tmp_path / "a.dot").write_text(graph)
    assert after_of(read_sheet(tmp_path, TEXT, precedence=str(tmp_path / "a.dot")).instance) == AFTER


@pytest.mark.parametrize("headers", [[], [["Task", "Succesor"]], [["Verk", "Undanfari"]]])
def test_arcs_that_point_back_need_a_flag(tmp_path, headers):
    sheets = {"Precedence": headers + BACK}
    with pytest.raises(InputError, match="to put 1 before 2, give --arc-order later-first"):
        read(tmp_path, sheets)
    assert after_of(read(tmp_path, sheets, arc_order="later-first")) == AFTER


def test_a_side_sheet_that_does_not_fit_its_name_is_left_out(tmp_path):
    table = [["ID", "Hand", "Robot"], [1, 1, 0], [2, 1, 1]]
    for name in ("station_types", "Demand history", "Tool rules"):
        instance, notes = read_sheet(tmp_path, {"Tasks": TASKS, name: table}, stations=None, takt=30)
        assert (instance.stations, f"Not used: sheet {name!r}." in notes) == ([], True)
    with pytest.raises(InputError, match="to leave out sheet 'Rules', give --ignore Rules"):
        read(tmp_path, {"Rules": table})


SETUPS = [[0, 2, 0, 0], [0, 0, 0, 3], [1, 0, 0, 0], [0, 0, 0, 0]]
SETUP_PAIRS = [[1, 2, 2], [2, 4, 3], [3, 1, 1]]


@pytest.mark.parametrize(
    ("name", "table", "field"),
    [
        ("Setups", [[None, 1, 2, 3, 4], *([at, *row] for at, row in enumerate(SETUPS, 1))], "task_setup"),
        ("Setup times", SETUPS, "task_setup"),
        ("Sheet2", [["From task", "To task", "Setup time"], *SETUP_PAIRS], "task_setup"),
        ("Return setups", [["From", "To", "Time"], *SETUP_PAIRS], "return_setup"),
        ("Setups", [["From", "To", "Backward"], *SETUP_PAIRS], "return_setup"),
    ],
)
def test_setups_between_tasks(tmp_path, name, table, field):
    data = read(tmp_path, {name: table}).to_json()
    assert {key: data[key] for key in data if "setup" in key or "changeover" in key} == {field: SETUPS}


def test_arcs_are_known_by_their_contents(tmp_path):
    assert (
        after_of(read_sheet(tmp_path, {"Blað1": TASKS, "Blað2": [["Frá", "Til"], *ARCS]}).instance) == AFTER
    )
    sheets = {"Sheet1": [row[:2] for row in TASKS[1:]], "Sheet2": ARCS}
    assert after_of(read_sheet(tmp_path, sheets).instance) == AFTER


STATIONS = [["Station", "Length", "Available time (min)"], ["Frame", 30, 2], ["Trim", 25.5, None]]


def test_stations(tmp_path):
    instance = read(
        tmp_path, {"Stations": STATIONS}, with_column("Fixed station", "frame", None, None, 2), stations=None
    )
    assert instance.to_json()["stations"] == [
        {"name": "Frame", "length": 30, "available_time": 120},
        {"name": "Trim", "length": 25.5},
    ]
    assert [task.stations for task in instance.tasks] == [["Frame"], [], [], ["Trim"]]


MATRIX = [["A", 0, 1, 2], ["B", 3, "-", 4], ["C", 5, 6, None]]
COSTS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
PAIRS = [[a, b, COSTS[i][j]] for i, a in enumerate("ABC") for j, b in enumerate("ABC") if a != b]


@pytest.mark.parametrize(
    ("name", "table", "field"),
    [
        ("Changeovers", [[None, "A", "B", "C"], *MATRIX], "changeover"),
        ("Sheet2", [["From \\ To", "A", "B", "C"], *MATRIX[::-1]], "changeover"),
        (
            "Changeovers",
            [["To \\ From", "A", "B", "C"], ["A", 0, 3, 5], ["B", 1, 0, 6], ["C", 2, 4, 0]],
            "changeover",
        ),
        ("Changeovers", [[None, "To"], ["From", "A", "B", "C"], *MATRIX], "changeover"),
        ("Setup times", [[None, "A", "B", "C"], *MATRIX], "changeover_time"),
        ("Rüstzeiten", [[None, "A", "B", "C"], *MATRIX], "changeover_time"),
        ("Sheet2", [["From", "To", "Cost"], *PAIRS], "changeover"),
        ("Changeovers", PAIRS, "changeover"),
        ("Changeovers", [["From model", "To model", "Time (s)"], *PAIRS], "changeover_time"),
    ],
)
def test_changeovers(tmp_path, name, table, field):
    assert getattr(read(tmp_path, {name: table}), field) == [COSTS] * 3
    assert getattr(read(tmp_path, {name: table}, takt=30), field) == [COSTS]


def test_changeovers_by_station(tmp_path):
    table = [["Station", "From", "To", "Cost"], [2, "A", "B", 9], [None, "A", "B", 1]]
    assert [each[0][1] for each in read(tmp_path, {"Changeovers": table}).changeover] == [1, 9, 1]


def rules_of(instance):
    placed = [
        (task.name, task.stations, task.barred) for task in instance.tasks if task.stations or task.barred
    ]
    return placed, instance.together, instance.apart, instance.max_load


RULES = ([("1", ["S1"], []), ("4", [], ["S1", "S2"])], [["1", "2"]], [["2", "3"]], 40)


@pytest.mark.parametrize("layout", [{"stations": 3}, {"takt": 30}])
def test_rules_in_a_sheet_in_columns_or_by_flags(tmp_path, layout):
    table = [
        ["Fixed", 1, 1],
        ["Not allowed", 4, "1-2"],
        ["Same station", 1, 2],
        ["apart", "2; 3"],
        ["Max load", 40],
    ]
    assert rules_of(read(tmp_path, {"Rules": table}, **layout)) == RULES
    assert rules_of(read(tmp_path, {"Constraints": [["Type", "Task", "Value"], *table]}, **layout)) == RULES
    content = (
        "Task;Time;Fixed station;Forbidden stations;Same station as;Not with"
        " / 1;5;S1;;; / 2;6;;;1;3 / 3;7;;;;2 / 4;8;;1,2;;"
    )
    assert rules_of(read_sheet(tmp_path, content, max_load=40, **layout).instance) == RULES
    flags = {"fix": ["1=1"], "bar": ["4=S1,S2"], "together": ["1,2"], "apart": ["2,3"], "max_load": 40}
    assert rules_of(read(tmp_path, {}, **flags, **layout)) == RULES


def test_groups_by_label(tmp_path):
    assert read(tmp_path, {}, with_column("Together", "glue", None, "glue", None)).together == [["1", "3"]]


@pytest.mark.parametrize(
    "labels",
    [(1, 2, 2, 3), ("S1", "s2", "S2", "S3"), ("WS 01", "WS 02", "WS 02", "WS 03"), (10, 20, 20, 30), "XYYZ"],
)
@pytest.mark.parametrize("layout", [{"stations": None}, {"stations": 2}, {"stations": 4}, {"takt": 30}])
def test_todays_stations(tmp_path, labels, layout):
    instance = read(tmp_path, {"Arcs": [["From", "To"], [3, 2]]}, with_column("Station", *labels), **layout)
    assert instance.current.balance == [["1"], ["3", "2"], ["4"]]
    assert len(instance.stations) == (0 if "takt" in layout else layout["stations"] or 3)
    assert "moved_tasks" in instance.objectives


def test_a_station_named_once_holds_for_the_tasks_below(tmp_path):
    assert read(tmp_path, {}, with_column("Station", 1, None, 2, None)).current.balance == [
        ["1", "2"],
        ["3", "4"],
    ]
    assert read(tmp_path, {}, with_column("Station", 1, 1, 2, None)).current.balance == [["1", "2"], ["3"]]
    table = [["Station", "Tasks"], [1, "1, 2"], [2, "3, 4"]]
    assert read(tmp_path, {"Now": table}).current.balance == [["1", "2"], ["3", "4"]]


def test_start_from(tmp_path):
    balance = [["1"], ["2", "3"], [], ["4"]]
    (tmp_path / "today.json").write_text(json.dumps({"balance": balance}))
    (tmp_path / "today.csv").write_text("Task,Station\n1,1\n2,2\n3,2\n4,4\n")
    (tmp_path / "lists.csv").write_text('Station,Tasks\n1,1\n2,"2, 3"\n3,\n4,4\n')
    for name in ("today.json", "today.csv", "lists.csv"):
        assert read(tmp_path, {}, start_from=tmp_path / name).current.balance == balance
        assert len(read(tmp_path, {}, start_from=tmp_path / name, stations=None).stations) == 4
    assert read(tmp_path, {}, with_column("Hvar", 1, 2, 2, 4), start_from="Hvar").current.balance == balance
    tasks = with_column("Current station", 1, 2, 2, 4)
    assert read(tmp_path, {}, tasks, start_from=tmp_path / "tasks.xlsx").current.balance == balance


@pytest.mark.parametrize(
    ("content", "options", "objectives"),
    [
        ("Task,Time / 1,5", {"stations": 2}, "cycle_time"),
        ("Task,Time / 1,5", {"takt": 9}, "stations smoothness"),
        (TEXT, {"stations": 2}, "cycle_time peak_load rate_variation"),
        (TEXT, {"takt": 20}, "stations utility_work rate_variation"),
        (TEXT, {"takt": 20, "station_length": 25}, "stations utility_work"),
    ],
)
def test_objectives_are_chosen_and_stated(tmp_path, content, options, objectives):
    instance, notes = read_sheet(tmp_path, content, **options)
    assert instance.objectives == objectives.split()
    assert all(name in notes[-1] for name in instance.objectives)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Demand": [["A", 1], ["B", 0], ["C", 1]]}, "'Demand', cell B2: a demand must be above 0"),
        ({"Demand": [["A", 1], ["B", 1]]}, "no demand is given for C"),
        ({"Demand": [["A", 1], ["B", None], ["C", 1]]}, "B"),
        ({"Demand": [["A", 1], ["B", 1], ["C", 1], ["D", 1]]}, "cell A4: there are no times for model 'D'"),
        ({"Demand": [["Model", "May", "June"], ["A", 1, 2], ["B", 1, 2], ["C", 1, 2]]}, "cell C2: several"),
        ({"Precedence": [[0, 1], [1, 2]]}, "cell A1: names task 0 and never the last task"),
        ({"Setups": [["From", "To", "Cost"], [1, 2, 5]]}, "is about pairs of tasks"),
        ({"Precedence": BACK}, "cell A1: cannot tell which task of each pair comes first"),
        ({"Precedence": [["From", "To"], [8, 9], [1, 2]]}, "cell A2: unknown task '8'"),
        ({"Precedence": [[8, 9], [1, 2]]}, "cell A1: unknown task '8'"),
        (
            {"Precedence": [["From", "To"], [1, 2], [2, 1]]},
            "'Precedence', cell B.: precedence cycle: 1 -> 2 -> 1",
        ),
        ({"Changeovers": [["From", "To", "Cost"], ["A", "Z", 1]]}, "cell B2: unknown model 'Z'"),
        ({"Rules": [["Rule", "Tasks"], ["near", "1, 2"]]}, "cell A2: this row names no rule"),
        ({"Rules": [["near", "1, 2"], ["apart", "1, 2"]]}, "cell A1"),
        ({"Rules": [["together", "1, 2"], ["apart", "1, 2"]]}, "must not share a station"),
        ({"Rules": [["fixed", 1, 7]]}, "cell C1: .*S7"),
        ({"Tasks": [*TASKS, ["Demand", 3, None, 1]]}, "cell C6: is blank"),
    ],
)
def test_refusals(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, sheets)
