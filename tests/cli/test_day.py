"""A day of orders through the commands: export, evaluate, replan, and the next day."""

import csv
import io

import openpyxl
import pyarrow.parquet
import pytest

import islands
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.launch_list import with_orders
from islands.studies.campaigns.instances import load_instances
from tests.command_line import mmal
from tests.quick_runs import QUICK, hand_line, random_run

ORDERS = """Order,Model,Colour,Sunroof,Due
1,A,red,x,
2,B,blue,x,
3,A,red,,
=4,B,red,x,2
5,A,blue,,
6,A,red,,
7,B,blue,,
8,A,red,,
"""
TASKS = "Task,Time A,Time B,Predecessors\nx,5,6,\ny,4,0,x\nz,3,8,x\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"orders.csv": ORDERS, "tasks.csv": TASKS, "quick.toml": QUICK.to_toml()}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def search(*words, out="run", code=0):
    done = mmal(*words, "--out", out, "--backend", "inline", "--settings", "quick.toml", "--epochs", "3")
    assert done.code == code, done.err
    return done


def solve(*words):
    return search("solve", "orders.csv", "--spacing", "Sunroof=1/2", *words)


def launched(run, *flags):
    return list(
        csv.DictReader(io.StringIO(mmal("export", run, "--format", "csv", *flags).data.decode("utf-8-sig")))
    )


def test_every_export_names_the_same_orders_and_scores_as_stored():
    assert "Against the list as given" in solve().out
    rows = launched("run", "--plan", "1")
    assert list(rows[0]) == ["Position", "Order", "Model", "Colour", "Options", "Due", "Late by"]
    (entry,) = mmal("export", "run", "--plan", "1").json()
    names = entry["plan"]["orders"]
    assert [row["Order"].lstrip("'") for row in rows] == names and "'=4" in [row["Order"] for row in rows]
    assert islands.load_run("run").launch_list(0)["order"].to_pylist() == names
    for form in ("csv", "xlsx", "json", "parquet"):
        assert mmal("export", "run", "--plan", "1", "--out", f"plan.{form}").code == 0
    assert pyarrow.parquet.read_table("plan.parquet")["orders"].to_pylist() == [names]
    for form in ("csv", "xlsx", "json"):
        scores = mmal("evaluate", "run", f"plan.{form}", "--json").json()["objectives"]
        assert scores.items() >= entry["objectives"].items()
    stretch = mmal("show", "run", "--plan", "1", "--units", "2-3").out.splitlines()[-2:]
    assert [line.split()[:2] for line in stretch] == [["2", names[1]], ["3", names[2]]]


def test_the_list_as_given_is_a_plan():
    scores = mmal("evaluate", "orders.csv", "orders.csv", "--spacing", "Sunroof=1/2", "--json").json()[
        "objectives"
    ]
    assert (scores["spacing_high"], scores["colour_changes"], scores["lateness"]) == (1, 6, 2)


def test_a_replan_keeps_what_is_frozen_and_moves_no_more_than_allowed(folder):
    solve()
    before = [row["Order"].lstrip("'") for row in launched("run", "--plan", "1")]
    (folder / "rush.csv").write_text("Order,Model,Colour,Options,Due\n9,C,green,sunroof,4\n")
    flags = ["--plan", "1", "--freeze", "2", "--drop", before[5], "--add", "rush.csv", "--max-moved", "1"]
    assert "Against the earlier plan" in search("replan", "run", *flags, out="again").out
    run = islands.load_run("again")
    assert run.instance.reference == before[:5] + before[6:]
    for row in range(len(run.plans)):
        table = run.launch_list(row).to_pydict()
        assert table["order"][:2] == before[:2] and table["change"][:2] == ["frozen"] * 2
        stayed = [
            name
            for name, change in zip(table["order"], table["change"], strict=True)
            if change in ("", "frozen")
        ]
        assert stayed == [name for name in before if name in stayed] and len(stayed) >= 6
        assert table["options"][table["change"].index("new")] == ["Sunroof"]
    assert "is frozen at position 1" in search("replan", "again", "--drop", before[0], out="no", code=2).err


def test_an_edited_export_is_both_the_orders_and_the_sequence_to_keep():
    solve("--also", "tasks.csv", "--stations", "2", "--launch-interval", "8")
    mmal("export", "run", "--plan", "1", "--out", "launch.xlsx")
    book = openpyxl.load_workbook("launch.xlsx")
    assert [cell.value for cell in book["Station S1"][2]][3:] == ["Time A", "Time B"]
    sheet = book["Launch list"]
    sheet.delete_rows(9)
    sheet.append([None, "9", "B", "red", "Sunroof", 5])
    book.save("launch.xlsx")
    names = [row[1].value for row in sheet.iter_rows(min_row=2)]
    search("replan", "run", "launch.xlsx", "--freeze", "3", out="again")
    first, again = islands.load_run("run"), islands.load_run("again")
    assert again.instance.reference == names and again.objectives[-1] == "moved_orders"
    assert all(
        list(map(set, plan["balance"])) == list(map(set, first.plans[0]["balance"])) for plan in again.plans
    )
    unmoved = again.plans[again.values[:, -1].argmin()]
    assert with_orders(line_for(again.instance), unmoved)["orders"] == names


def test_a_newer_list_is_replanned_against_a_launch_list(folder):
    (folder / "old.csv").write_text("Order\n8\n7\n99\n6\n5\n=4\n3\n")
    flags = ["--replan", "old.csv", "--freeze", "1"]
    data = mmal("convert", "orders.csv", *flags).json()
    assert (data["reference"], data["frozen"]) == (["8", "7", "6", "5", "=4", "3"], 1)
    assert len(data["models"]) == 8


@pytest.mark.parametrize("source", ["run:1", "launch.xlsx", "launch.csv"])
def test_yesterdays_plan_is_todays_previous(source):
    solve()
    for name in ("launch.xlsx", "launch.csv"):
        mmal("export", "run", "--plan", "1", "--out", name)
    data = mmal("convert", "orders.csv", "--spacing", "Sunroof=1/4", "--previous", source).json()
    assert data["previous"] == islands.load_run("run").plans[0]["sequence"][-3:]


def test_a_day_is_resumed_proven_and_studied(folder):
    solve()
    assert mmal("resume", "run", "--backend", "inline", "--epochs", "5").code == 0
    assert mmal("exact", "run", "--method", "enumerate", "--out", "proven").code == 0
    assert islands.load_run("run").values.tolist() == islands.load_run("proven").values.tolist()
    (folder / "study").mkdir()
    entry = {"file": "../tasks.csv", "orders": "../orders.csv", "stations": 2, "spacing": ["Sunroof=1/2"]}
    (instance,) = load_instances([entry], folder / "study", [])
    assert len(instance.orders) == 8 and len(instance.tasks) == 3


def test_a_replan_by_the_clock_keeps_the_morning_its_workers_and_the_users_columns(tmp_path):
    orders = [{"name": f"o{at}", "model": "AB"[at % 2], "columns": {"Dealer": f"d{at}"}} for at in range(8)]
    data = hand_line(
        models=[{"name": "A", "demand": 4, "options": ["Nav+"]}, {"name": "B", "demand": 4}],
        tasks=[{"name": "x", "time": 5}, {"name": "y", "time": 9, "when": "'Nav+'"}],
        objectives=["overload"],
        cyclic=False,
        orders=orders,
        current=None,
        workers=[{"name": "W1"}, {"name": "W2", "time_factor": 2}],
        time_unit="minutes",
        launch_interval=10,
        calendar={
            "start": "2027-03-01 23:30",
            "shifts": [{"name": "Night", "start": "22:00", "end": "6:00"}],
        },
    )
    first = random_run(parse_instance(data), 1, tmp_path / "first")
    assert mmal("export", tmp_path / "first", "--out", tmp_path / "list.xlsx").code == 0
    changes = ("--at", "23:45", "--earliest", "Nav+=00:10", "--out", tmp_path / "next")
    quick = ("--backend", "inline", "--epochs", 1, "--islands", "ga")
    assert mmal("replan", tmp_path / "first", tmp_path / "list.xlsx", *changes, *quick).code == 0
    before, after = (
        list(csv.DictReader(io.StringIO(mmal("export", tmp_path / run, "--format", "csv").out)))
        for run in ("first", "next")
    )
    assert [row["Order"] for row in after[:2]] == [row["Order"] for row in before[:2]]
    assert [row["Change"] == "frozen" for row in after] == [True] * 2 + [False] * 6
    assert [(row["Launch time"], row["Model"]) for row in after[2:4]] == [
        ("2027-03-01 23:50:00", "B"),
        ("2027-03-02 00:00:00", "B"),
    ]
    assert all(row["Dealer"] == row["Order"].replace("o", "d") and row["Shift"] == "Night" for row in after)
    assert islands.load_run(tmp_path / "next").plans[0]["workers"] == first.plans[0]["workers"]
