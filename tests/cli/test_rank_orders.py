import json
import tomllib

import pytest
from openpyxl import Workbook

from evaluation.readers import read_instance
from tests.command_line import mmal
from tests.tiny_instances import tiny_two_sided

UNWEIGHTED = """node,cluster,A,B,profit,fit
A,Orders,0,0,0.8,0.25
B,Orders,0,0,0.2,0.75
profit,Criteria,0.5,0.25,0,0
fit,Criteria,0.5,0.75,0,0
"""
# A's share a solves a = 0.8 p + 0.25 (1 - p), where profit's share is p = 0.5 a + 0.25 (1 - a).
SHARE_OF_A = 31 / 69

INCONSISTENT = """
orders = ["A", "B", "C", "D"]
criteria.main = { profit = "" }
[[comparisons]]
regarding = "profit"
judgements.ann = [["A", "B", 2], ["A", "C", 4], ["A", "D", 8], ["B", "C", 2], ["B", "D", 4], ["C", "D", 2]]
judgements.bob = [["A", "B", 2], ["A", "C", 4], ["D", "A", 8], ["B", "C", 2], ["B", "D", 4], ["C", "D", 2]]
"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return name

    return write


@pytest.fixture
def orders(write):
    """The template, which ranks C3, C1, C2; and a line on which they order 3, 4 and 2 units."""
    assert mmal("rank-orders", "--template", "orders.toml").code == 0
    line = tiny_two_sided(0).to_json()
    rest = [0] * (len(line["models"]) - 1)
    units = {"C1": 4, "C2": 2, "C3": 3}
    line["customers"] = [{"name": name, "demand": [count, *rest], "due": 50} for name, count in units.items()]
    return [
        "rank-orders",
        "orders.toml",
        "--instance",
        write("line.json", json.dumps(line)),
        "--out",
        "ranked.json",
    ]


def priorities(*arguments):
    done = mmal("rank-orders", *arguments, "--json")
    assert done.code == 0, done.err
    return {order["name"]: order["priority"] for order in done.json()["orders"]}


def test_the_published_network(reference):
    folder = reference / "benchmarks" / "anp"
    found = priorities(
        folder / "unweighted_supermatrix.csv", "--cluster-weights", folder / "cluster_weights.csv"
    )
    assert found == pytest.approx({"McDonalds": 0.5549, "BurgerKing": 0.2801, "Wendys": 0.1650}, abs=2e-4)


def test_the_template_weighs_eleven_criteria_consistently(write):
    text = mmal("rank-orders", "--template").out
    criteria = [name for cluster in tomllib.loads(text)["criteria"].values() for name in cluster]
    done = mmal("rank-orders", write("orders.toml", text), "--json")
    assert (len(criteria), done.err) == (11, "")
    assert all(done.json()["limit"][name] > 0 for name in criteria)
    assert mmal("rank-orders", "--template", "orders.toml").code == 2


@pytest.mark.parametrize(
    ("flags", "ranks"),
    [
        ([], {"C3": 1, "C1": 2, "C2": 3}),
        (["--capacity", 7], {"C3": 1, "C1": 2}),
        (["--capacity", 6], {"C3": 1, "C2": 2}),
        (["--capacity", 6, "--strict"], {"C3": 1}),
        (["--capacity", 2], {"C2": 1}),
    ],
)
def test_orders_are_accepted_in_rank_order_within_the_capacity(orders, flags, ranks):
    done = mmal(*orders, *flags)
    assert (done.code, done.out.count("declined")) == (0, 3 - len(ranks))
    assert {each.name: each.rank for each in read_instance("ranked.json").instance.customers} == ranks


def test_no_order_fits(orders, tmp_path):
    done = mmal(*orders, "--capacity", 1)
    assert (done.code, (tmp_path / "ranked.json").exists()) == (1, False)


def test_the_ranking_and_the_instance_must_have_the_same_orders(orders, write):
    done = mmal("rank-orders", write("matrix.csv", UNWEIGHTED), *orders[2:])
    assert (done.code, "unknown order 'B'" in done.err) == (2, True)
    assert "two-sided" in mmal(*orders[:3], "line-6x8").err


def test_the_worst_judgement_is_named_with_its_decision_maker(write):
    done = mmal("rank-orders", write("orders.toml", INCONSISTENT))
    assert done.code == 0
    assert "bob has consistency ratio" in done.err
    assert "D over A at 8, where the others imply 0.125" in done.err
    assert "ann has" not in done.err
    assert "no effect" not in done.err


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (UNWEIGHTED, "utf-8-sig"),
        (UNWEIGHTED.replace(",", "\t"), "utf-16"),
        (UNWEIGHTED.replace(",", ";").replace(".", ","), "cp1252"),
        (UNWEIGHTED.replace(",0,0", ",,"), "utf-8"),
        (UNWEIGHTED.replace("0.25", "25%"), "utf-8"),
        (UNWEIGHTED.replace("B,Orders", "B,\uff2frders"), "utf-8"),
        (f"Our orders\n\n{UNWEIGHTED}Total,,1,1,1,1\n", "utf-8"),
    ],
)
def test_a_cyclic_supermatrix_however_it_was_saved(write, text, encoding):
    assert priorities(write("matrix.csv", text, encoding))["A"] == pytest.approx(SHARE_OF_A)
    assert "cyclic" in mmal("rank-orders", "matrix.csv").out


def test_cluster_weights_on_a_second_sheet():
    book = Workbook()
    dependent = UNWEIGHTED.replace("0.5,0.75,0,0", "0.5,0.75,1,0")
    for sheet, text in (
        (book.active, dependent),
        (book.create_sheet(), ",Orders,Criteria\nOrders,0,0.6\nCriteria,1,0.4"),
    ):
        for row in text.splitlines():
            sheet.append([float(cell) if cell[:1].isdigit() else cell for cell in row.split(",")])
    book.save("matrix.xlsx")
    # Profit passes 0.4 on to fit, so it gives A 0.6 x 0.8 + 0.4 x 0.25 = 0.58 in place of 0.8.
    assert priorities("matrix.xlsx")["A"] == pytest.approx(0.3325 / 0.9175)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.8", "0.5", "column 'profit' sums to 0.7"),
        ("0.8", "-0.8", "should be a weight from 0 to 1"),
        ("0.8", "high", "should be a weight from 0 to 1"),
        ("\nfit,", "\nfat,", "'fit' has no row"),
        ("Orders", "Jobs", "--orders"),
    ],
)
def test_a_faulty_supermatrix_is_explained(write, old, new, message):
    done = mmal("rank-orders", write("matrix.csv", UNWEIGHTED.replace(old, new)))
    assert (done.code, "matrix.csv" in done.err) == (2, True)
    assert message in done.err


@pytest.mark.parametrize(("name", "text"), [("orders.toml", INCONSISTENT), ("matrix.csv", UNWEIGHTED)])
def test_a_guessed_code_page_is_stated_and_can_be_named(write, name, text):
    write(name, text.replace("B", "Dvořák"), "cp1250")
    assert "Not UTF-8" in mmal("rank-orders", name).err
    assert "Dvořák" in priorities(name, "--encoding", "cp1250")
