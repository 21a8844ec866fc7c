"""Renault's folders and CSPLib's files."""

import csv

import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for
from evaluation.readers import read_instance
from tests.days import described

RENAULT = {
    "vehicles.txt": "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1;\r\n2003 9 5;8;007;1;1;0;\r\n"
    "2003 10 1;1;008;2;1;1;\r\n2003 10 1;2;009;1;0;0;\r\n2003 10 1;3;009;1;0;0;\r\n\x1a",
    "ratios.txt": "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n1/310;0;LPRC1;\n",
    "paint_batch_limit.txt": "limitation;\n10;",
    "optimization_objectives.txt": "rank;objective name;\n2;high_priority_level;\n1;paint_color_batches;\n",
}
CSPLIB = "% a comment\n4 2 3\n1 2\n2 3\n0 1 1 0\n1 0 0 0\n2 3 1 1\n"


def folder_of(tmp_path, **changes):
    for name, text in RENAULT.items():
        if text := changes.get(name.removesuffix(".txt"), text):
            (tmp_path / name).write_bytes(text.encode())
    return tmp_path


def test_a_renault_day(tmp_path):
    instance = read_instance(folder_of(tmp_path)).instance
    assert [(name, colour, options) for name, _, colour, options, _ in described(instance)] == [
        ("008", "2", ["HPRC1", "LPRC1"]),
        ("009", "1", []),
        ("009 (2)", "1", []),
    ]
    assert (instance.objectives, instance.ranked) == (["colour_changes", "spacing_high"], True)
    scores = line_for(instance).assess({"orders": ["008", "009", "009 (2)"]}).objectives
    assert (scores["colour_changes"], scores["spacing_high"], instance.batch_limit) == (2, 1, 10)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ratios": ""}, "has no ratios.txt"),
        ({"ratios": "Ratio;Prio;Ident\n1/2;1;HPRC9"}, r"ratios.txt: cell C2 .*no column 'HPRC9'"),
        ({"vehicles": RENAULT["vehicles.txt"][:-8]}, r"vehicles.txt: cell .5 .*is blank"),
        ({"paint_batch_limit": "limitation;\nten;"}, "'ten' is not a number"),
    ],
)
def test_a_damaged_renault_day_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_instance(folder_of(tmp_path, **changes))


def test_a_csplib_file(tmp_path):
    (tmp_path / "cars.txt").write_text(CSPLIB)
    instance = read_instance(tmp_path / "cars.txt").instance
    assert [(model.name, model.demand, model.options) for model in instance.models] == [
        ("C0", 1, ["O1"]),
        ("C2", 3, ["O1", "O2"]),
    ]
    assert (
        line_for(instance).assess({"sequence": ["C2", "C2", "C2", "C0"]}).objectives["crowded_windows"] == 4
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSPLIB[:-8], "line 2: announces 3 classes, but 2 follow"),
        (CSPLIB.replace("4 2 3", "5 2 3"), "announces 5 cars, but the classes have 4"),
        (CSPLIB.replace("2 3 1 1", "2 3 1"), "line 7: should hold 4 whole numbers"),
    ],
)
def test_a_damaged_csplib_file_is_refused(tmp_path, text, message):
    (tmp_path / "cars.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance(tmp_path / "cars.txt")


def test_renaults_own_order_gets_the_mark_of_its_checker(reference):
    rows = list(csv.DictReader((reference / "benchmarks/renault/values.csv").read_text().splitlines()))
    for row in rows[::8]:
        instance = read_instance(reference / "benchmarks/renault" / row["set"] / row["day"]).instance
        scores = line_for(instance).assess({"orders": [order.name for order in instance.orders]}).objectives
        mark = sum(scores[name] * 1000 ** (2 - rank) for rank, name in enumerate(instance.objectives))
        assert mark == int(row["file_order_mark"])
