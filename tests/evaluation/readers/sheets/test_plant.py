"""Options, people, measures, tools and failures, as engineers lay them out."""

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.readers import ReadOptions, read_instance
from evaluation.readers.choices import ChoiceError
from evaluation.readers.draft import place_of
from tests.command_line import mmal
from tests.sheets import after_of, read_sheet, times_of, write_book


def book(**sheets):
    """Each sheet as text, with ` / ` between rows and `|` between cells."""

    def typed(cell):
        return float(cell) if cell.lstrip("-").replace(".", "", 1).isdecimal() else cell or None

    return {
        name.replace("_", " "): [list(map(typed, row.split("|"))) for row in text.split(" / ")]
        for name, text in sheets.items()
    }


def read(folder, sheets, **options):
    return read_sheet(folder, book(**sheets), **options).instance


ORDERS = "Order|Model|Hybrid|Tow bar / 1|Van|x| / 2|Van||x / 3|Car|x|x / 4|Car||"
PLAIN = "Task|Time|Pred / 1|5| / 2|6|1 / 3|7|2"
SKILLED = "Task|Time|Needs / 1|5|weld / 2|6| / 3|7|weld, high voltage"


def work_by_order(instance):
    times = dict(zip((each.name for each in instance.models), line_for(instance).times.tolist(), strict=True))
    return [times[order.model] for order in instance.orders]


@pytest.mark.parametrize(
    "tasks",
    [
        "Task|Time|When / 1|5| / 2|6|hybrid / 3|7|Tow bar or HYBRID / 4|8|van and 'tow bar'",
        "Task|Time|Option code / 1|5|Standard / 2|6|Hybrid / 3|7|Hybrid or Tow bar / 4|8|Tow bar and van",
        "Task|Time|Van|Hybrid|Tow bar / 1|5||| / 2|6||x| / 3|7||X|X / 4|8|x||x",
        "Task|Time|Base|Hybrid|Tow bar|Van / 1|5|1|0|0|0 / 2|6|0|1|0|0 / 3|7|0|1|1|0 / 4|8|0|0|1|1",
        "Task|Time|Options||Condition / ||Hybrid|Tow bar| / 1|5 / 2|6|x / 3|7|x|x / 4|8||x|Van",
    ],
)
def test_work_that_depends_on_options(tmp_path, tasks):
    instance = read(tmp_path, {"Tasks": tasks, "Orders": ORDERS})
    assert work_by_order(instance) == [[5, 6, 7, 0], [5, 0, 7, 8], [5, 6, 7, 0], [5, 0, 0, 0]]
    assert not any(task.columns for task in instance.tasks)


def test_conditions_may_name_the_models_of_the_demands(tmp_path):
    sheets = {"Tasks": "Task|Time|When / 1|5| / 2|6|not Van", "Demand": "Model|Demand / Van|1 / Car|3"}
    assert line_for(read(tmp_path, sheets)).times.tolist() == [[5, 0], [5, 6]]


@pytest.mark.parametrize("tasks", ["Task|Time|When / 1|5| / 2|6|hybrid", "Task|Time|Hybrid / 1|5| / 2|6|x"])
def test_options_from_the_demands_or_from_take_rates(tmp_path, tasks):
    for mix in (
        {"Demand": "Model|Demand|Hybrid / Van|1|x / Car|3|"},
        {"Take_rates": "Option|Take rate / Hybrid|25%"},
    ):
        line = line_for(read(tmp_path, {"Tasks": tasks} | mix))
        assert (line.demand @ line.times / line.demand.sum()).tolist() == [5, 1.5]


def test_a_setting_gives_the_unit_of_bare_times(tmp_path):
    sheets = {"Tasks": PLAIN, "Settings": "Time unit|minutes / Takt (h)|0.25"}
    assert read(tmp_path, sheets, stations=None).takt == 15


def test_ticks_that_no_order_explains_are_asked_about(tmp_path):
    sheets = {"Tasks": "Task|Time|Hybrid|Critical / 1|5||x / 2|6|x|", "Orders": ORDERS}
    with pytest.raises(ChoiceError, match="cell D1: no order carries Critical") as caught:
        read(tmp_path, sheets)
    assert [each.flags for each in caught.value.choices] == [
        ["--option-columns", "C,D"],
        ["--option-columns", "C"],
    ]
    first, second = read(tmp_path, sheets, **caught.value.choices[1].options).tasks
    assert (first.when, first.columns, second.when) == (None, {"Critical": "x"}, "Hybrid")


@pytest.mark.parametrize(
    "people",
    [
        {"Workers": "Worker|Skills / W1|weld; high voltage / W2|weld / W3|"},
        {"Skills_matrix": "Name|weld|high voltage / W1|x|x / W2|x| / W3||"},
        {"Sheet2": "Operator|weld|high voltage / W1|3|2 / W2|4|0 / W3|0|0"},
        {"Skills": "Skill|W1|W2|W3 / weld|x|x|- / high voltage|x||"},
        {"Workers": "Skills|Post|Shift|Worker / weld, high voltage||E|W1 / weld||E|W2 / ||E|W3"},
        {"Team": "Worker|Skill 1|Skill 2 / W1|weld|high voltage / W2|weld| / W3||"},
        {"Workers": "Worker|Skills| / |weld|high voltage / W1|x|x / W2|x| / W3||"},
        {"Crew": "W1 / W2 / W3", "Skills": "Worker|Skill / W1|weld / W1|high voltage / W2|weld"},
    ],
)
def test_skills(tmp_path, people):
    instance = read(tmp_path, {"Tasks": SKILLED} | people)
    assert [each.skills for each in instance.workers] == [["weld", "high voltage"], ["weld"], []]
    assert [task.needs for task in instance.tasks] == [["weld"], [], ["weld", "high voltage"]]


def test_conditions_under_an_unknown_header(tmp_path):
    sheets = {"Tasks": "Task|Time|Gäller / 1|5| / 2|6|not Hybrid", "Orders": "Order|Hybrid / 1|x / 2|"}
    assert work_by_order(read(tmp_path, sheets)) == [[5, 0], [5, 6]]


@pytest.mark.parametrize(
    "sheet", [{"Limits": "Shelf|3"}, {"Settings": "Setting|Value / Takt|9 / Max shelf|3"}]
)
def test_a_limit_beside_its_label(tmp_path, sheet):
    (measure,) = read(tmp_path, {"Tasks": "Task|Time|Shelf / 1|5|2 / 2|6|1"} | sheet).measures
    assert (measure.name, measure.limit) == ("Shelf", 3)


def test_needs_that_name_tasks_are_predecessors(tmp_path):
    assert after_of(read(tmp_path, {"Tasks": "Task|Time|Needs / Cut|5| / Fit|6|Cut"})) == [[], [1]]


@pytest.mark.parametrize(
    ("sheets", "options"),
    [
        ({"Tasks": PLAIN, "Worker_times": "Worker|1|2|3 / W1|4|no|8 / W2|5|7|9"}, {}),
        ({"Tasks": PLAIN, "Own_times": "Task|Description|W1|W2 / 1|a|4|5 / 2|b|-|7 / 3|c|8|9"}, {}),
        (
            {
                "Tasks": PLAIN,
                "Workers": "Worker|Task|Time / W1|1|4 / W1|2|no / W1|3|8 / W2|1|5 / W2|2|7 / W2|3|9",
            },
            {},
        ),
        ({"Tasks": "Task|W1|W2 / 1|4|5 / 2||7 / 3|8|9", "Workers": "Worker / W1 / W2"}, {}),
        ({"Tasks": "Task|W1|W2 / 1|4|5 / 2|Inf|7 / 3|8|9"}, {"times": ["B", "C"], "times_are": "workers"}),
    ],
)
def test_own_times(tmp_path, sheets, options):
    workers = read(tmp_path, sheets, stations=2, **options).workers
    assert {each.name: list(each.times.values()) for each in workers} == {"W1": [4, None, 8], "W2": [5, 7, 9]}


def test_ticks_for_who_can_do_a_task(tmp_path):
    instance = read(tmp_path, {"Tasks": PLAIN, "Skills": "Worker|1|2|3 / W1|x||x / W2|x|x|"})
    assert [each.times for each in instance.workers] == [{"2": None}, {"3": None}]


@pytest.mark.parametrize(
    ("column", "options"),
    [
        ("Time factor / W1|1.25", {}),
        ("Pace / W1|80%", {}),
        ("Efficiency / W1|0.8", {}),
        ("Pace / W1|1.25", {"pace": "time"}),
    ],
)
def test_pace(tmp_path, column, options):
    assert (
        read(tmp_path, {"Tasks": PLAIN, "Workers": f"Worker|{column}"}, **options).workers[0].time_factor
        == 1.25
    )


TODAY = {
    "Tasks": "Task|Time|Station / 1|5|Frame / 2|6|Lid / 3|7|Pack",
    "Workers": "Worker|Fixed post|Today's station / W1||Lid / W2|Frame|Frame / W3||Pack / W4||",
}


def test_an_absence_is_one_flag(tmp_path):
    path = write_book(tmp_path / "a.xlsx", book(**TODAY))
    line = mmal("convert", path, "--absent", "w3", "--out", tmp_path / "a.json")
    assert line.code == 0, line.err
    instance = read_instance(tmp_path / "a.json").instance
    assert instance.objectives == ["cycle_time", "moved_workers", "moved_tasks"]
    assert (instance.current.workers, instance.workers[1].station) == (["W2", "W1", "W3"], "Frame")
    assert [each.absent for each in instance.workers] == [False, False, True, False]
    assert "--absent: unknown worker 'W9'" in mmal("convert", path, "--absent", "W9").err


SHELVES = "Task|City|Cargo|Shelf space (m)|Lifts / 1|5|6|1.5|4 / 2|6|6||3 / 3|7|9|2|8"


def test_measures_from_a_sheet_and_from_flags(tmp_path):
    sheets = {"Tasks": SHELVES, "Limits": "Measure|Limit|Per / Shelf space|3| / Lifts||unit"}
    instance = read(tmp_path, sheets | {"Stations": "Station|Max shelf space / A|2 / B| / C|"})
    assert times_of(instance) == [[5, 6], [6, 6], [7, 9]]
    assert [(each.name, each.limit, each.per) for each in instance.measures] == [
        ("Shelf space", 3, "station"),
        ("Lifts", None, "unit"),
    ]
    assert (instance.stations[0].limits, instance.tasks[0].uses) == (
        {"Shelf space": 2},
        {"Shelf space": 1.5, "Lifts": 4},
    )
    assert "peak:Lifts" in instance.objectives
    flagged = read(tmp_path, {"Tasks": SHELVES}, limit=["Shelf space=3"], objectives=["peak:Lifts"])
    assert (flagged.tasks, flagged.measures[0].limit) == (instance.tasks, 3)


TOOLED = "Task|Time|Tools / 1|5|Hoist / 2|6| / 3|7|hoist, Driver 5/8"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Tasks": TOOLED, "Tools": "Tool|Cost|Available|Installed at / Hoist|€ 900|1|2"},
        {
            "Tasks": TOOLED,
            "Equipment": "Name|Price|Qty / Hoist|900|1",
            "Stations": "Station|Tools / S1| / S2|Hoist / S3|",
        },
        {
            "Tasks": "Task|Time|Hoist|Tool / 1|5|x| / 2|6|| / 3|7|x|Driver 5/8",
            "Sheet2": "Tool|Cost|Available|Station / Hoist|900|1|S2",
        },
    ],
)
def test_tools(tmp_path, sheets):
    instance = read(tmp_path, sheets)
    assert [(each.name, each.cost, each.available) for each in instance.tools] == [
        ("Hoist", 900, 1),
        ("Driver 5/8", 0, None),
    ]
    assert [sorted(task.tools) for task in instance.tasks] == [["Hoist"], [], ["Driver 5/8", "Hoist"]]
    assert [each.tools for each in instance.stations] == [[], ["Hoist"], []]
    assert instance.objectives == ["cycle_time", "tool_cost"]


def test_buffers_and_failures_stay_with_their_stations(tmp_path):
    sheets = {"Tasks": PLAIN, "Stations": "Station|Buffer|MTBF (h)|MTTR (min)|Availability / A|2|4|5|98% / B"}
    stations = read(tmp_path, sheets, stations=3).stations
    read_ = [(each.buffer, each.mtbf, each.mttr, each.available_time) for each in stations]
    assert read_ == [(2, 14_400, 300, None), (0, None, None, None), (0, None, None, None)]


@pytest.mark.parametrize(
    "tasks",
    [
        "Task|VA|NVA|Walk / 1|12|5|3 / 2|6||",
        "Task|Value added (s)|Non-value-added (s)|Walking (s)|Total (s) / 1|12|5|3|20 / 2|6|||6",
        "Task|Time|VA|Walk / 1|20|12|3 / 2|6|6|",
    ],
)
def test_the_parts_of_a_time(tmp_path, tasks):
    instance = read(tmp_path, {"Tasks": tasks})
    assert times_of(instance) == [20, 6]
    assert [task.split for task in instance.tasks] == [
        {"value-added": 12, "non-value-added": 5, "walking": 3},
        {"value-added": 6},
    ]


def test_unused_columns_travel_with_their_tasks(tmp_path):
    instance = read(
        tmp_path,
        {"Tasks": "Task|Time|Drawing|Qty|Secret / 1|5|D-7|2|a / 2|6||1|b"},
        ignore=["Secret"],
        description="none",
    )
    assert [task.columns for task in instance.tasks] == [{"Drawing": "D-7", "Qty": "2"}, {"Qty": "1"}]


def test_each_rule_knows_its_cell(tmp_path):
    sheets = TODAY | {
        "Tasks": TOOLED,
        "Tools": "Tool|Available / Hoist|2",
        "Stations": "Station / Frame / Lid / Pack",
    }
    places = {}
    read_instance(write_book(tmp_path / "a.xlsx", book(**sheets)), ReadOptions(fix=["2=Lid"]), None, places)
    fields = (
        "tools[0].available",
        "workers[1].station",
        "tasks[2].tools",
        "tasks[1].stations",
        "tasks[1].side",
    )
    assert [place_of(places, each)[0] for each in fields] == [
        "sheet 'Tools', cell B2",
        "sheet 'Workers', cell B3",
        "sheet 'Tasks', cell C4",
        "--fix 2=Lid",
        "sheet 'Tasks', cell A3",
    ]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Tasks": "Task|Time|When / 1|5| / 2|6|hybrid nad van", "Orders": ORDERS}, "cell C3.*before 'nad'"),
        ({"Tasks": "Task|Time|When / 1|5| / 2|6|hybrid"}, "cell C1.*orders or take rates.*--ignore C"),
        ({"Tasks": "Task|Time|Hybrid / 1|5|x / 2|6|maybe", "Orders": ORDERS}, "cell C3.*got 'maybe'"),
        ({"Tasks": SKILLED, "Workers": "Worker|Skills / W1|weld"}, "cell C4.*high voltage"),
        ({"Workers": "Worker|Pace / W1|1.1"}, "cell B1.*--pace time.*--pace speed"),
        ({"Workers": "Worker|Time factor / W1|-1"}, "cell B2: cannot be negative"),
        ({"Workers": "Worker|Time factor / W1|1 / w1|2"}, "cell A3.*already in cell A2"),
        ({"Workers": "Worker|Station / W1|1 / W2|1"}, "cell B3: W1 stands at 1 already"),
        ({"Workers": "Worker|Post / W1|7"}, "cell B2.*S7"),
        ({"Workers": "Worker|1|2|3 / W1|14|16|18 / W2|15||19"}, "cell C3: is blank among own times"),
        ({"Workers": "Worker|1|9|3 / W1|14|16|18"}, "cell C1: unknown task '9'"),
        ({"Tasks": "Task|Time / 1|50 / 2|60", "Workers": "Worker|1|2 / W1|3|4"}, "cell B2: may be a level"),
        ({"Skills": "Worker|S1|S2 / W1|x| / W2|x|x"}, "cell B1: skills go by task"),
        ({"Workers": "Worker|1|2|3 / W1|14|x|18"}, "cell C2: write this worker's time"),
        ({"Tasks": TOOLED, "Tools": "Tool|Cost / Hoists|5"}, "cell C2.*did you mean 'Hoists'"),
        ({"Tasks": TOOLED, "Tools": "Tool|Available / Hoist|1.5"}, "cell B2"),
        ({"Limits": "Measure|Limit / Shelf|3"}, "cell A2: the task list has no column 'Shelf'"),
        (
            {"Tasks": "Task|Time|Shelf / 1|5|4 / 2|6|1", "Limits": "Measure|Limit / Shelf|3"},
            "cell [AC]2.*Shelf",
        ),
        ({"Stations": "Station|MTBF|MTTR / A|900|60 / B|900| / C||"}, "cell [AB]3.*mttr"),
        ({"Stations": "Station|MTBF|MTTR / A|900|-6 / B|| / C||"}, "cell C2.*got -6"),
        ({"Stations": "Station|Buffer / A|1.5 / B| / C|"}, "cell B2"),
    ],
)
def test_bad_input_names_its_cell(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, {"Tasks": PLAIN} | sheets)
