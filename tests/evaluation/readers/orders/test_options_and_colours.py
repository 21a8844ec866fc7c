"""Options for conditions, take rates, rules on colours, and names that are easily lost."""

import json
import random
import shlex
from collections import Counter

import pytest

from cli.inputs.flags import read_options
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.launch_list import with_orders
from evaluation.readers import ReadOptions, read_instance
from evaluation.readers.files.tables import read_tables
from evaluation.readers.orders.book import day_book
from evaluation.readers.orders.entries import names_in_list
from tests.cli.exports.test_names import SEEDS, bare_day, day, names_from, written
from tests.days import described
from tests.quick_runs import random_run
from tests.sheets import write_book

PAINTED = [["Order", "Colour"], [1, "black"], [2, "white"], [3, "red"], [4, "grey"]]
TASKS = [
    {"name": "base", "time": 10},
    {"name": "roof", "time": 20, "when": "sunroof and not Bus"},
    {"name": "cells", "time": 30, "when": "hybrid"},
]


@pytest.fixture
def line(tmp_path):
    data = {"kind": "paced", "name": "line", "objectives": ["stations"], "takt": 60, "tasks": TASKS}
    (tmp_path / "line.json").write_text(json.dumps(data | {"models": [{"name": "Van", "demand": 1}]}))
    return tmp_path / "line.json"


def counts(instance):
    return Counter(
        name for _, model, colour, options, _ in described(instance) for name in (model, colour, *options)
    )


def test_conditions_read_ticks_products_and_the_entries_of_other_columns(line, tmp_path):
    rows = "Order,Model,Sunroof,Engine,Dealer\n1,Van,x,Hybrid,hybrid\n2,Bus,x,Diesel,\n3,Van,,Diesel,hybrid\n"
    (tmp_path / "orders.csv").write_text(rows)
    instance = read_instance(line, ReadOptions(orders=tmp_path / "orders.csv")).instance
    tables = line_for(instance)
    assert tables.times[tables.day.order_model].tolist() == [[10, 20, 30], [10, 0, 0], [10, 0, 0]]
    assert instance.orders[1].columns == {"Engine": "Diesel"}
    (tmp_path / "orders.csv").write_text(rows.replace("Bus,x", "Bus,maybe"))
    with pytest.raises(InputError, match=r"cell C3 .* neither yes nor no"):
        read_instance(line, ReadOptions(orders=tmp_path / "orders.csv"))


@pytest.mark.parametrize(
    "rates",
    [
        "Option,Take rate\nsunroof,30%\nhybrid,0.5 %\n",
        "Feature;Share\nsunroof;0,3\nhybrid;0,005\nTotal;0,305\n",
        "Option,Description,Take rate (%)\nsunroof,Glass,30\nhybrid,,0.5\n",
        "sunroof=30%,hybrid=0.005",
    ],
)
def test_take_rates_from_a_file_or_a_flag(line, tmp_path, rates):
    (tmp_path / "mix.csv").write_text(rates)
    given = rates if "=" in rates else str(tmp_path / "mix.csv")
    instance, notes = read_instance(line, ReadOptions(take_rates=[given], order_count=200))
    assert counts(instance) == {"Van": 200, None: 200, "sunroof": 60, "hybrid": 1}
    assert any("representative list of 200" in note for note in notes)
    line.write_text(json.dumps(instance.to_json()))
    again = read_instance(line, ReadOptions(take_rates=["hybrid=50%"], order_count=10)).instance
    assert counts(again) == {"Van": 10, None: 10, "sunroof": 3, "hybrid": 5}


def test_one_workbook_gives_conditions_their_options_from_orders_rates_or_demands(read):
    tasks = {"Tasks": [["Task", "Time", "Condition"], ["a", 5], ["b", 4, "Hybrid and not Bus"]]}
    sheets = [
        {
            "Orders": [
                ["Order", "Model", "Engine"],
                [1, "Van", "Hybrid"],
                [2, "Van", "Diesel"],
                [3, "Bus", "Hybrid"],
            ]
        },
        {"Take rates": [["Option", "Take rate"], ["Hybrid", "33.3%"]]},
        {"Demand": [["Model", "Demand", "Hybrid"], ["Eco", 1000, "x"], ["Van", 2000]]},
    ]
    for further in sheets:
        line = line_for(
            read(tasks | further, stations=2, order_count=99 if "Take rates" in further else None).instance
        )
        assert (line.demand @ line.times / line.units).tolist() == pytest.approx([5, 4 / 3])


def test_a_sheet_of_rates_by_model_beside_a_task_list(read):
    book = {
        "Tasks": [["Task", "Time Van", "Time Bus"], ["a", 5, 6], ["b", 4, 3]],
        "Demand": [["Model", "Demand"], ["Van", 3000], ["Bus", 1000]],
        "Take rates": [["Option", "Van", "Bus"], ["Sunroof", (0.2, "0%"), (1, "0%")], ["Towbar", "4%", None]],
    }
    instance = read(book, stations=2, spacing=["sunroof=1/2"]).instance
    assert counts(instance) == {"Van": 75, "Bus": 25, None: 100, "Sunroof": 40, "Towbar": 3}
    real = read(book | {"Orders": [["Order", "Model"], [1, "Van"], [2, "Van"]]}, stations=2)
    assert (len(real.instance.orders), real.instance.take_rates) == (2, [])
    assert "The take rates are not used, as there are orders." in real.notes


@pytest.mark.parametrize(
    ("sheets", "flags"),
    [
        ({"Paint": [["Colour", "Never followed by"], ["Black", "white, red"], ["grey", "-"]]}, None),
        ({"Paint": [["Colour", "Must not follow"], ["white", "black"], ["RED.", "black"]]}, None),
        ({"Never after": [["First", "Second"], ["black", "white"], ["black", "red"]]}, None),
        (
            {"Setups": [["From", "To", "Cost"], *(["black", each, "never"] for each in ("white", "red"))]},
            None,
        ),
        ({"Forbidden": [[None, "white", "red", "black"], ["black", "x", "x", "x"], ["white"]]}, None),
        ({}, ["black=white,red"]),
        ({}, ["black,white", "black>red"]),
    ],
)
def test_layouts_of_colours_that_never_follow(read, sheets, flags):
    instance = read({"Orders": PAINTED} | sheets, never_after=flags).instance
    assert instance.never_after == [["black", "white"], ["black", "red"]]


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        (
            {"Paint": [["From colour", "To colour"], ["black", "red"]]},
            {},
            "allowed changes of colour or forbidden",
        ),
        ({"Paint": [[None, "red", "black"], ["black", "x"], ["red"]]}, {}, "B2: 'x' may allow this change"),
        ({"Rates": [["Option", "Take rate (%)"], ["a", 0.3]]}, {}, "B2: 0.3 may be a share or a percentage"),
        ({"Rates": [["Option", "Take rate"], ["a", 130]]}, {}, "B2: a take rate lies between"),
        ({"Rates": [["Option", "Take rate"], ["a", 0.3], ["b"]]}, {}, "B3: needs the option's take rate"),
        ({}, {"never_after": ["black"]}, "--never-after: write FIRST=SECOND"),
        ({}, {"never_after": ["black=white,red,grey", "white,red,grey=black"]}, "--never-after: no order of"),
        ({}, {"take_rates": ["a=lots"]}, "--take-rates: write OPTION=RATE"),
    ],
)
def test_refusals(read, sheets, options, message):
    with pytest.raises(InputError, match=message):
        read({"Orders": PAINTED} | sheets, **options)


def test_colours_that_differ_in_width_or_a_stop_are_one_and_their_changeovers_get_a_reason(read):
    rows = [["Order", "Colour"], [1, "\uff54eal"], [2, "Teal."], [3, "sand"], [4, "teal"]]
    instance, notes = read(
        {"Orders": rows, "Setups": [["From colour", "To colour", "Time"], ["teal", "sand", 2]]}
    )
    assert [model.colour for model in instance.models] == ["teal", "sand"]
    assert any("changeovers between colours" in note and "counts every change as 1" in note for note in notes)


def test_a_part_is_a_model_and_a_matrix_of_jobs_is_no_list_of_orders(read, tmp_path):
    instance = read("Part;Order Code;Qty;Date / K1;W1;2;2.3.2026 / K2;W2;1;").instance
    assert [(order.name, order.model) for order in instance.orders] == [
        ("W1/1", "K1"),
        ("W1/2", "K1"),
        ("W2", "K2"),
    ]
    matrix = [["Job", 1, 2, 3], ["Duration", 7, 2, 1], [1, None, 1], [2, None, None, 1], [3]]
    assert (
        day_book(
            read_tables(write_book(tmp_path / "jobs.xlsx", {"Input": matrix}), None, []), ReadOptions()
        ).orders
        is None
    )


def test_a_rule_that_matches_nothing_gets_a_warning(read, tmp_path):
    instance, notes = read(
        "Order,Colour,Roof / 1,red, / 2,blue,", spacing=["Roof=1/3"], never_after=["red=bleu"]
    )
    assert "Warning: no order has 'Roof', so its spacing rule changes nothing." in notes
    assert any(
        "'bleu', so its never-after rule changes nothing. Did you mean 'blue'?" in each for each in notes
    )
    (tmp_path / "day.json").write_text(json.dumps(instance.to_json()))
    assert sum(note.startswith("Warning") for note in read_instance(tmp_path / "day.json").notes) == 2


def test_lists_of_options_as_people_type_them():
    assert names_in_list('Nav+, Rim 19"; Tow + Roof') == ["Nav+", 'Rim 19"', "Tow", "Roof"]
    assert names_in_list("['a', 'b c']") == ["a", "b c"]
    assert names_in_list('"Seats, heated", Tow') == names_in_list("Seats, heated, Tow", ["Seats, heated"])


@pytest.mark.parametrize("name", ["Nav+", "Seats, heated", 'Rim 19"', "Rim 19, low", "-x", "it's $5", "a=b"])
def test_the_suggested_rule_runs(read, name):
    book = {"Orders": [["Order", name], [1, "x"], [2, None]]}
    (note,) = (each for each in read(book).notes if "give one as" in each)
    text = shlex.split(note.partition("give one as ")[2].removesuffix("."))[-1].removeprefix("--spacing=")
    assert [rule.option for rule in read(book, spacing=[text]).instance.spacing] == [name]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", [day, bare_day])
def test_any_names_come_back_through_replan_and_previous(tmp_path, kind, seed):
    rng = random.Random(seed)
    data = kind(rng) | {"calendar": {"start": "2027-03-01 23:59:30"}}
    headers = [*names_from(rng, 2), "Due", "Shift"]
    for order, due in zip(data["orders"], [3, "2027-03-02", "2027-03-02 00:00", None, None, 1], strict=True):
        order |= {"due": due, "columns": dict(zip(headers, names_from(rng, 4), strict=True))}
    data["orders"][0]["earliest"] = "23:59:40"
    (tmp_path / "line.json").write_text(json.dumps(data))
    run = random_run(instance := parse_instance(data), 1, tmp_path / "run")
    plan = with_orders(line_for(instance), run.plans[0])
    launched = {each[0]: each for each in described(instance)}
    for form in ("csv", "xlsx"):
        path = written(run, form, tmp_path)
        again = read_instance(tmp_path / "line.json", ReadOptions(orders=path, replan={})).instance
        assert described(again) == [launched[name] for name in plan["orders"]], form
        own = [{each.name: (each.earliest, each.columns) for each in one.orders} for one in (again, instance)]
        assert own[0] == own[1], form
        assert again.spacing == instance.spacing
        close = read_instance(tmp_path / "line.json", ReadOptions(replan=path)).instance
        assert close.reference == plan["orders"], form
    for source in ("plan.csv", "plan.xlsx", "run"):
        tomorrow = read_instance(
            tmp_path / "line.json", read_options({"previous": tmp_path / source})
        ).instance
        assert tomorrow.previous == plan["sequence"][-len(tomorrow.previous) :], source
