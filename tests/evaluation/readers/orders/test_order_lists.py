"""Order lists as planners keep them, their rules, and the lines whose models they name."""

from datetime import date

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.readers import read_plan
from tests.days import described

PLAIN = (
    "Order,Model,Colour,Sunroof,Towbar,Due / 11,A,red,1,0,2 / 12,B,blue,0,1, / 13,A,red,0,0,3 / 14,B,red,1,1,"
)
ORDERS = [
    ("11", "A", "red", ["Sunroof"], 2),
    ("12", "B", "blue", ["Towbar"], None),
    ("13", "A", "red", [], 3),
    ("14", "B", "red", ["Sunroof", "Towbar"], None),
]
ROWS = [line.split(",") for line in PLAIN.split(" / ")]
TIMES = "Model,S1,S2 / A,50,60 / B,70,40 / C,10,10"
TASKS = "Task,Time A,Time B,Predecessors / x,5,6, / y,4,0,x / z,3,8,x"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        "Plan for Monday / Order no.;Product;Paint;Sunroof;Towbar;Due (position) / 11;A;red;yes;no;2"
        " / 12;B;blue;No;YES;- / 13;a;Red ;no;no;3,0 / 14;B;red;yes;yes; / Total;;;2;2;",
        "Due,Towbar,Sunroof,Color,Model,OrderID / 2,,x,red,A,11.0 / ,X,,blue,B,12"
        " / 3,,,red,A,13 / ,x,x,red,B,14",
        "VIN,Model,Colour,Options,Due,Customer / 11,A,red,Sunroof,2,Ng / 12,B,blue,Towbar,,Li"
        ' / 13,A,red,none,3,Ng / VIN,Model,Colour,Options,Due,Customer / 14,B,red,"sunroof; towbar",,Bo',
        "Order,Model,Colour,Sunroof,Towbar,Due,Start time,Process note / 11,A,red,1,0,2,6:00,rush"
        " / 12,B,blue,0,1,,6:02, / 13,A,red,0,0,3,6:04, / 14,B,red,1,1,,6:06,",
        "Auftragsnummer;Modell;Farbe;Sunroof;Towbar;Termin / 11;A;red;ja;nein;2 / 12;B;blue;nein;ja;"
        " / 13;A;red;nein;nein;3 / 14;B;red;WAHR;✓;",
        {
            "Notes": [["Monday's orders"]],
            "Sheet2": [["Monday"], [], *ROWS],
            "Dealers": [["Name", "Cars"], ["Ng", 2]],
        },
    ],
)
def test_lists_that_say_the_same_read_the_same(read, content):
    instance = read(content, spacing=["sunroof=1/2", "Towbar = 1 in 3 : low"]).instance
    assert described(instance) == ORDERS
    assert [tuple(rule.model_dump().values()) for rule in instance.spacing] == [
        ("Sunroof", 1, 2, "high"),
        ("Towbar", 1, 3, "low"),
    ]
    assert instance.objectives == ["spacing_high", "lateness", "colour_changes", "spacing_low"]
    assert not instance.cyclic and not instance.stations


def test_flags_name_the_columns_that_headers_do_not(read):
    content = "Ref,Body,Trim,Engine,By / k,Van,Red,Hybrid,1 / l,Bus,Red,Diesel,"
    columns = {"order": "Ref", "model": "B", "colour": "Trim", "due": "By"}
    instance = read(content, spacing=["Engine:hybrid=1/2,Body=Bus=1/3"], **columns).instance
    assert described(instance) == [
        ("k", "Van", "Red", ["Engine:hybrid"], 1),
        ("l", "Bus", "Red", ["Body:Bus"], None),
    ]


def test_columns_and_sheets_left_blank_are_not_there(read):
    orders = [["Order", "Model", "Colour", "Due"], [1, "A"], [2, "B"]]
    instance = read({"Orders": orders, "Previous": orders[:1], "Rules": [["Option", "Ratio"]]}).instance
    assert described(instance) == [("1", "A", None, [], None), ("2", "B", None, [], None)]


def test_an_order_for_several_is_that_many_units(read):
    instance = read("Order,Model,Qty / 7,A,2 / 8,B,1 / 9,A,0 / 10,B,2", drop=["10"]).instance
    assert [order.name for order in instance.orders] == ["7/1", "7/2", "8"]


def test_a_workbook_gives_rules_settings_and_earlier_units(read):
    sheets = {
        "Orders": ROWS,
        "Rules": [
            ["Option", "Ratio", "Priority"],
            ["Sunroof", "1 in 4"],
            ["Towbar", "1/2", "Low"],
            [],
            ["Batch limit", 2],
        ],
        "Yesterday": [ROWS[0], *([f"{number}", "C", "grey", number % 2, 0] for number in range(1, 6))],
        "Settings": [["Objectives", "colour_changes, spacing_high"], ["Ranked", "yes"]],
    }
    instance, notes = read(sheets)
    assert (instance.batch_limit, instance.ranked) == (2, True)
    assert instance.objectives == ["colour_changes", "spacing_high"]
    assert instance.previous == ["C grey +Sunroof", "C grey", "C grey +Sunroof"]
    assert "No sequence keeps this rule: 2 of 4 orders have Sunroof; 1 in 4 allows 1." in notes
    changed = read(sheets, spacing=["Sunroof=2/3"], batch_limit=3, ranked=False).instance
    assert [(rule.option, rule.most) for rule in changed.spacing] == [("Towbar", 1), ("Sunroof", 2)]
    assert (changed.batch_limit, changed.ranked) == (3, False)


def test_orders_take_their_models_station_times_from_either_file(read):
    flags = {"launch_interval": 55, "spacing": ["Sunroof=1/2"]}
    one = read(PLAIN, also=["times.csv"], TIMES=TIMES, **flags).instance
    other = read(TIMES, orders="list.csv", LIST=PLAIN, **flags).instance
    assert one == other and described(one) == ORDERS
    assert one.station_times == [[50, 60], [70, 40], [50, 60], [70, 40]]
    assert line_for(one).assess({"orders": ["11", "12", "13", "14"]}).objectives["overload"] == 2 * 5 + 2 * 15


def test_orders_take_their_models_tasks_and_changeovers(read):
    sheets = {
        "Tasks": [line.split(",") for line in TASKS.split(" / ")],
        "Orders": ROWS,
        "Changeovers": [["Cost", "A", "B"], ["A", 0, 2], ["B", 3, 0]],
    }
    instance, notes = read(sheets, stations=2, launch_interval=7)
    assert instance.tasks[2].times == [3, 8, 3, 8]
    assert instance.changeover[1][1] == [3, 0, 3, 0]
    assert instance.objectives == ["cycle_time", "utility_work", "changeover", "lateness", "colour_changes"]
    assert not any("demand" in note for note in notes)


def test_a_sheet_of_each_models_quantity_is_still_the_demand(read):
    tasks = [line.split(",") for line in TASKS.split(" / ")]
    instance = read(
        {"Tasks": tasks, "Orders": [["Model", "Quantity", "Colour"], ["A", 4, "red"], ["B", 2, "red"]]},
        stations=2,
    ).instance
    assert [model.demand for model in instance.models] == [2, 1] and not instance.orders


@pytest.mark.parametrize(
    "content",
    ["Job,Model,Time / 1,A,5 / 2,A,7", "Order,Task,Colour,Due,Time / 1,cut,red,1,5 / 2,weld,red,2,7"],
)
def test_a_task_list_with_some_words_of_orders_is_a_task_list(read, content):
    instance = read(content, stations=2).instance
    assert [task.times for task in instance.tasks] == [[5], [7]] and not instance.orders


def test_models_alone_can_be_the_previous_units_of_a_plain_line(read):
    instance = read(TIMES, previous="C,A", launch_interval=55).instance
    assert instance.previous == ["C", "A"] and not instance.cyclic


def test_a_launch_list_is_a_plan(read, tmp_path):
    instance = read(PLAIN, PLAN="Position,Order / 1,13 / 2,14 / 3,11 / 4,12").instance
    assert line_for(instance).assess(read_plan("plan.csv", instance)).objectives["lateness"] == 1
    (tmp_path / "plan.csv").write_text("Position,Order\n2,13\n1,14\n3,11\n4,12")
    with pytest.raises(InputError, match=r"cell A3 .*the positions and the rows give different orders"):
        read_plan("plan.csv", instance)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (PLAIN + " / 12,A,red,0,0,", {}, r"cell A6 .*order 12 is also in row 3"),
        (PLAIN + " / 15,A,,0,0,", {}, r"cell C6 .*is blank, but each row needs its colour"),
        (PLAIN + " / 1.23457E+11,A,red,0,0,", {}, "a spreadsheet has rounded this"),
        (
            PLAIN + " / 15,A,red,maybe,0,",
            {"spacing": ["Sunroof=1/2"]},
            r"cell D6 .*'maybe' is neither yes nor no",
        ),
        (PLAIN + " / 15,A,red,0,0,0", {}, r"cell F6 .*a whole number from 1"),
        (PLAIN + " / 15,A,red,0,0,10:30", {}, r"'10:30' is a date or time.*give --ignore F"),
        (PLAIN + " / 15,A,red,0,0,20260105", {}, "'20260105' is a date"),
        ({"Orders": [*ROWS, [15, "A", "red", 0, 0, date(2026, 1, 5)]]}, {}, r"cell F6: .* is a date or time"),
        ("Order,Model,Options / 1,A,Sunroof,Towbar / 2,B,", {}, r"cell D2 .*past the last header"),
        ("Order,Model,Colour", {}, "but no orders"),
        (PLAIN, {"spacing": ["Sunrof=1/2"]}, "--spacing: unknown option 'Sunrof'; did you mean 'Sunroof'"),
        (PLAIN, {"spacing": ["Sunroof=3/1"]}, "at most 3 in 1 is no rule"),
        (PLAIN, {"spacing": ["Sunroof"]}, "write OPTION=MOST/WINDOW"),
        (PLAIN, {"batch_limit": 1}, "--batch-limit: 3 of 4 orders have colour red; batches of 1, .* allow 2"),
        (PLAIN, {"stations": 3}, "--stations: needs tasks or station times"),
        (PLAIN, {"demand": "A=1,B=2"}, "--demand: does not apply"),
        (PLAIN, {"previous": "A,B"}, "--previous"),
        (
            PLAIN,
            {"previous": "old.csv", "OLD": "Order,Model / 1,A"},
            r"old.csv: cell B2 .*gives no colour for A",
        ),
        (
            PLAIN,
            {"add": ["new.csv"], "NEW": "Order,Model,Colour,Towbar / 1,A,red,x", "spacing": ["Sunroof=1/2"]},
            "new.csv: has no column for Sunroof",
        ),
        (PLAIN, {"add": ["day.csv"]}, "order 11 is in the list already"),
        (PLAIN + " / 15,D,red,0,0,", {"also": ["times.csv"], "TIMES": TIMES}, r"cell B6 .*unknown model 'D'"),
        (TIMES, {"orders": "x.csv", "X": TASKS}, "x.csv: holds no list of orders"),
        (
            {"Orders": ROWS, "Rules": [["Option", "Ratio"], ["Sunroof", date(2026, 1, 3)]]},
            {},
            "cell B2: holds the date",
        ),
        ({"Monday": ROWS, "Tuesday": ROWS}, {}, "to read sheet 'Monday', give --sheet Monday"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)
