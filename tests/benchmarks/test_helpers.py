from argparse import ArgumentParser

import pytest

from benchmarks.cells import Cells
from benchmarks.options import add_budget, add_names, add_reference
from benchmarks.tables import hardware, print_table


def test_a_cell_is_measured_once_unless_fresh(tmp_path):
    assert Cells(tmp_path).get(("a/b", 0, 60.0), lambda: [1]) == [1]
    assert Cells(tmp_path).get(("a/b", 0, 60), lambda: [2]) == [1]
    fresh = Cells(tmp_path, fresh=True)
    assert [fresh.get(("a/b", 0, 60), lambda value=value: value) for value in (3, 4)] == [3, 3]
    others = [("a/b", 0, 0.6), ("a", "b", 0, 60), ("a/b,0", 60)]
    assert Cells(tmp_path).missing([("a/b", 0, 60), *others]) == others
    assert (Cells(tmp_path).under("a/b"), Cells(tmp_path).under("a"), fresh.under("a/b", 0)) == ([3], [], [3])
    assert Cells(tmp_path, fresh=True).under("a/b") == []
    assert hardware() in fresh.origins()


def test_a_table_is_markdown(capsys):
    print_table("Title", ["a|b", "c"], [[12345, 0.97], [1234.5, 99.99]], "Note.")
    rows = "| a\\|b | c |\n| --- | --- |\n| 12,345 | 0.970 |\n| 1,234 | 100 |"
    assert capsys.readouterr().out == f"### Title\n\n{rows}\n\nNote.\n\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--seconds", "nan"], "must be above 0"),
        (["--instances", "a,c"], "unknown name 'c'"),
        (["--reference", "nowhere"], "nowhere does not hold the reference data"),
    ],
)
def test_bad_options_are_refused(arguments, message, capsys):
    parser = ArgumentParser()
    add_reference(parser)
    add_budget(parser, 5, 60)
    add_names(parser, "--instances", ["a", "b"])
    with pytest.raises(SystemExit):
        parser.parse_args(arguments)
    assert message in capsys.readouterr().err
