"""Instance JSON, .IN2 and .alb; and files that are none of the formats."""

import csv
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from evaluation.kinds import line_for
from evaluation.readers import ReadOptions, read_instance
from tests.command_line import mmal
from tests.sheets import after_of, times_of, write_book

IN2 = "3\n5\n7.5\n4\n1,2\n1,3\n-1,-1\n"
ALB = """<number of tasks>
3

<cycle time>
10

<order strength>
0,667

<task times>
1 5
2 7.5
3 4

<precedence relations>
1,2
1,3

<setup times forward>
1,2:2

<end>
"""
LINE = {
    "format": 1,
    "kind": "paced",
    "name": "small",
    "objectives": ["cycle_time"],
    "launch_interval": 10,
    "models": [{"name": "A", "demand": 1}],
    "stations": [{"name": "S1"}, {"name": "S2"}],
    "tasks": [
        {"name": "1", "times": [5], "after": []},
        {"name": "2", "times": [7.5], "after": ["1"]},
        {"name": "3", "times": [4], "after": ["1"]},
    ],
}
FILES = {"a.IN2": IN2, "a.alb": ALB, "a.json": json.dumps(LINE, indent=1)}


def written(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.encode("utf-8-sig"),
        lambda text: f"```\n{text}\n```\n".encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: ("\n" + text.replace("\n", " \t\n\n")).encode() + b"\x1a",
    ],
)
def test_however_a_file_is_saved(tmp_path, name, save):
    for each in (name, "renamed.txt"):
        instance = read_instance(written(tmp_path, each, save(FILES[name])), ReadOptions(stations=2)).instance
        assert (times_of(instance), after_of(instance)) == ([5, 7.5, 4], [[], [1], [1]])
        assert instance.objectives == ["cycle_time"]


def test_an_in2_file_stops_at_its_end_mark_or_its_end(tmp_path):
    for content in (IN2.encode() + b"2,3\nGel\xf6scht\n\x1a", IN2.removesuffix("-1,-1\n")):
        instance = read_instance(written(tmp_path, "a.IN2", content), ReadOptions(takt=9)).instance
        assert (after_of(instance), instance.objectives) == ([[], [1], [1]], ["stations"])


def test_an_alb_file_brings_its_cycle_time_and_setups(tmp_path):
    instance = read_instance(written(tmp_path, "a.alb", ALB + "<tag>\n")).instance
    assert (instance.takt, instance.objectives) == (10, ["stations"])
    assert instance.task_setup == [[0, 2, 0], [0, 0, 0], [0, 0, 0]]


def test_convert_keeps_an_instance_as_it_is(tmp_path):
    assert mmal("convert", written(tmp_path, "a.json", FILES["a.json"])).json() == LINE


def changed(old, new):
    assert old in json.dumps(LINE)
    return json.dumps(LINE).replace(old, new, 1)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", changed('"after": []', '"after": ["2"]'), "after: precedence cycle: 1 -> 2 -> 1"),
        ("a.json", changed('["1"]', '["9"]'), "tasks[1].after: unknown task '9'"),
        ("a.json", changed('"times"', '"tmes"'), "tasks[0].tmes: unknown key 'tmes'; did you mean 'times'?"),
        ("a.json", changed("[5]", "[5, 6]"), "tasks[0].times: needs 1 entries"),
        ("a.json", changed("[5]", "[-5]"), "tasks[0].times[0]"),
        ("a.json", changed("[5]", "[NaN]"), "tasks[0].times[0]: NaN is not a finite number"),
        ("a.json", changed("[5]", "[1e999]"), "tasks[0].times[0]"),
        ("a.json", changed('"demand": 1', '"demand": 0'), "models[0].demand"),
        ("a.json", changed('"demand": 1', '"demand": 90000'), "past the limit of 30,000"),
        ("a.json", changed('"demand": 1', '"demand": 1, "demand": 2'), "models[0].demand: is given twice"),
        ("a.json", changed("cycle_time", "cycletime"), "objectives[0]: unknown objective"),
        ("a.json", changed("[5]", "[5,]"), "remove the comma"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.json", "[]", "an instance is a JSON object"),
        ("a.IN2", IN2.replace("4\n", ""), "line 4: expected the time of task 3 of 3"),
        ("a.IN2", IN2.replace("1,3", "1,4"), "line 6: there is no task 4"),
        ("a.IN2", IN2.replace("1,3", "2,1"), "precedence cycle: 1 -> 2 -> 1"),
        ("a.IN2", IN2.replace("7.5", "nan"), "line 3"),
        ("a.IN2", "999999999\n5\n", "past the limit of 5,000"),
        ("a.alb", ALB.replace("2 7.5\n", ""), "task 2 of 3 has no time"),
        ("a.alb", ALB.replace("7.5", "-7"), "line 12"),
        ("a.alb", ALB.replace("<end>", "<linked tasks>\n1,2"), "unknown section 'linked tasks'"),
        ("a.csv", "", "is empty"),
        ("a.csv", ",,\n,,\n", "is empty"),
        ("a.csv", 'Task,Time\n1,"5\n2,6\n', "line 2: a quotation mark is never closed"),
        ("a.csv", "Task,Time\n" + "".join(f"{at},5\n" for at in range(1, 5002)), "limit of 5,000 tasks"),
        ("a.csv", "\n" * 2_100_000 + "1", "limit of 1,000,000 cells"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "not a readable workbook"),
        ("a.xlsx", b"PK\x03\x04broken", "not a readable workbook"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_exit_with_2_and_name_the_place(tmp_path, name, content, message):
    outcome = mmal("convert", written(tmp_path, name, content), "--stations", 2)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"{name}: " in outcome.err
    assert message in outcome.err


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "a.json", "wb") as file:
        file.truncate(10**10)
    assert "larger than the limit of 200 MB" in mmal("convert", tmp_path / "a.json").err


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (b" " * 61_000_000, "past the limit of 60 MB"),
        (b'<!DOCTYPE a [<!ENTITY b "bb">]><worksheet>&b;</worksheet>', "not a readable"),
    ],
    ids=["zip bomb", "entities"],
)
def test_a_workbook_that_would_swell_is_refused(tmp_path, sheet, message):
    with (
        zipfile.ZipFile(write_book(tmp_path / "a.xlsx", {"Tasks": [[1, 2]]})) as plain,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as swollen,
    ):
        for name in plain.namelist():
            swollen.writestr(name, sheet if name.endswith("sheet1.xml") else plain.read(name))
    outcome = mmal("convert", tmp_path / "b.xlsx")
    assert outcome.code == 2
    assert message in outcome.err


def test_text_formats_import_nothing_heavy(tmp_path):
    paths = [str(written(tmp_path, name, content)) for name, content in FILES.items()]
    script = (
        "import sys; from evaluation.readers import ReadOptions, read_instance;"
        "[read_instance(path, ReadOptions(stations=2)) for path in sys.argv[1:]];"
        "print({'openpyxl', 'numba', 'ray', 'pyarrow', 'evaluation.readers.sheets.book'} & set(sys.modules))"
    )
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", script, *paths], cwd=root, text=True) == "set()\n"


def test_every_reference_file_loads(reference):
    benchmarks = [path for path in (reference / "benchmarks").rglob("*") if path.suffix in (".IN2", ".alb")]
    kinds = ("cost", "express", "integrated", "line", "stoppage", "two-sided")
    instances = [path for kind in kinds for path in (reference / "instances").glob(f"{kind}-*.json")]
    assert len(benchmarks) >= 107
    assert len(instances) >= 22
    for path in benchmarks:
        count = next(word for word in path.read_bytes().split() if word.isdigit())
        options = ReadOptions(stations=5 if path.suffix == ".IN2" else None)
        assert len(read_instance(path, options).instance.tasks) == int(count)
    for path in instances:
        assert read_instance(path).instance.objectives == json.loads(path.read_text())["objectives"]


def test_scholls_graphs_have_their_published_sizes(reference):
    folder = reference / "benchmarks/scholl"
    for row in csv.DictReader((folder / "graphs.csv").read_text().splitlines()):
        instance = read_instance(folder / "graphs" / row["file"], ReadOptions(stations=5)).instance
        after_end = re.findall(
            rb"(?m)^\d+,\d+", (folder / "graphs" / row["file"]).read_bytes().partition(b"-1,-1")[2]
        )
        sizes = sum(times_of(instance)), sum(map(len, after_of(instance))) + len(after_end)
        assert sizes == (int(row["sum_times"]), int(row["n_arcs"])), row["file"]


def test_published_cycle_times_with_setups(reference):
    folder = reference / "benchmarks/setups"
    rows = list(csv.DictReader((folder / "type2_solutions.csv").read_text().splitlines()))
    assert len(rows) == 40
    for row in rows:
        balance = [station.split() for station in row["solution"].split("|")]
        instance = read_instance(folder / row["file"], ReadOptions(stations=len(balance))).instance
        assessment = line_for(instance).assess({"balance": balance})
        assert (assessment.violations, assessment.objectives["cycle_time"]) == ([], int(row["cycle_time"]))
