import json
from xml.etree import ElementTree

import pytest

import islands
from islands.storage import write_result
from tests.command_line import mmal
from tests.studies import campaign, results, rows

ODD = "_=a&b $x^$ 5% <i>|"


def compare(folder, *arguments):
    return mmal("compare", "--out", folder / "cmp", "--figures", "none", *arguments)


def table(folder, name, **where):
    found = rows(folder / "cmp" / ("runs.csv" if name == "runs" else f"tables/{name}.csv"))
    return [row for row in found if where.items() <= row.items()]


def write(folder, name, text):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def contest(folder, instances, contenders=("A", "B"), seeds=1):
    """Each contender is a step behind the one before, on every instance."""
    lines = [
        f"p{instance},{name},{seed},{x + step / (instance + 2)},{y},{step + 1}"
        for instance in range(instances)
        for step, name in enumerate(contenders)
        for seed in range(seeds)
        for x, y in ((0, 10), (4, 4), (10, 0))
    ]
    return write(folder, "fronts.csv", "\n".join(["instance,algorithm,seed,cost,time,seconds", *lines]))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campaign")
    campaign(folder, seeds=3)
    return folder / "out"


@pytest.mark.parametrize(("instances", "p"), [(8, 0.0078125), (5, 0.0625)])
def test_the_sign_test_counts_instances_and_not_their_seeds(tmp_path, instances, p):
    outcome = compare(tmp_path, contest(tmp_path, instances, seeds=2), "--blocks", "instances")
    (row,) = table(tmp_path, "tests", Indicator="hypervolume ratio")
    assert [float(row[name]) for name in ("Wins", "Sign p", "Wilcoxon p", "r", "A")] == [
        instances,
        p,
        p,
        1,
        1,
    ]
    assert f" {round(p, 4)} " in outcome.out


def test_three_contenders_get_friedman_and_holm(tmp_path):
    compare(tmp_path, contest(tmp_path, 4, "ABC", seeds=2))
    (ranks,) = table(tmp_path, "ranks", Indicator="IGD+")
    assert [float(ranks[name]) for name in ("A", "B", "C", "Chi-square")] == [1, 2, 3, 16]
    pairs = table(tmp_path, "tests", Indicator="run time (s)")
    assert [float(row["Sign, Holm"]) for row in pairs] == [3 / 128] * 3
    assert [float(row["Friedman, Holm"]) for row in pairs] == pytest.approx([0.091, 1.9e-4, 0.091], rel=1e-3)


def test_a_campaign_gives_tables_and_figures_in_which_text_stays_text(tmp_path, finished):
    other = write(
        tmp_path, "other.csv", f"algorithm,changeover,utility_work,workload_deviation\n{ODD},46,12,35\n"
    )
    outcome = compare(tmp_path, finished, other, "--figures", "svg,pdf")
    assert outcome.code == 0
    for kind in ("convergence", "boxes", "ranks"):
        assert (tmp_path / f"cmp/figures/{kind}-hypervolume.pdf").read_bytes().startswith(b"%PDF")
        texts = [
            each.strip()
            for each in ElementTree.parse(tmp_path / f"cmp/figures/{kind}-hypervolume.svg")
            .getroot()
            .itertext()
        ]
        assert "NSGA-II" in texts
        assert (ODD in texts) == (kind != "convergence")
    assert r"\_=a\&b \$x^\$ 5% \<i\>\|" in outcome.out
    latex = (tmp_path / "cmp/tables/overview.tex").read_text()
    assert r"\_=a\&b \$x\textasciicircum{}\$ 5\% \textless{}i\textgreater{}\textbar{}" in latex
    assert float(table(tmp_path, "runs", algorithm=ODD)[0]["best_total"]) == 93


def test_run_folders_score_as_their_campaign_does(tmp_path, finished):
    compare(tmp_path, finished)
    from_campaign = sorted(row["hypervolume"] for row in table(tmp_path, "runs"))
    cells = [finished / "cells" / row["cell"] for row in results(finished)]
    compare(tmp_path, *cells, cells[0], "--rescale")
    assert sorted(row["hypervolume"] for row in table(tmp_path, "runs")) == from_campaign
    assert len(table(tmp_path, "runs", algorithm="nsga2")) == 3


def test_other_settings_or_data_under_one_name_are_kept_apart(tmp_path, finished):
    campaign(tmp_path, seeds=1, ga="population = 4, generations = 1")
    outcome = compare(tmp_path, finished, tmp_path / "out")
    assert {row["algorithm"] for row in table(tmp_path, "runs")} == {
        "NSGA-II",
        f"ga ({finished})",
        f"ga ({tmp_path / 'out'})",
    }
    assert "1 of 8 runs are left out" in outcome.err
    run = islands.load_run(next(finished.glob("cells/*")))
    write_result(tmp_path / "faster", run.instance.changed(speed=2), run.plans, method="mine")
    assert "has other data or objectives" in compare(tmp_path, finished, f"mine={tmp_path / 'faster'}").err
    assert len({row["instance"] for row in table(tmp_path, "runs")}) == 2


def test_two_files_of_one_name_are_two_contenders(tmp_path):
    files = [write(tmp_path, f"{each}/front.csv", f"f1,f2\n{at},4\n") for at, each in enumerate("ab")]
    compare(tmp_path, *files)
    assert len({row["algorithm"] for row in table(tmp_path, "runs")}) == 2
    compare(tmp_path, *(f"mine={file}" for file in files))
    assert [row["algorithm"] for row in table(tmp_path, "runs")] == ["mine", "mine"]


def test_the_stored_scale_holds_until_it_is_replaced(tmp_path):
    old, new = write(tmp_path, "old.csv", "a,b\n2,6\n6,2\n"), write(tmp_path, "new.csv", "b,a\n6,0\n0,6\n")

    def ratios(*arguments):
        outcome = compare(tmp_path, *arguments)
        return [float(row["hypervolume"]) for row in table(tmp_path, "runs")], outcome.err

    assert ratios(old)[0] == [1]
    values, said = ratios(old, new)
    assert values == pytest.approx([1, 0.31 / 0.21])
    assert "--rescale takes them in" in said
    assert ratios(old, new, "--rescale")[0] == pytest.approx([(0.21 - 0.2 / 3) / 0.21, 1])
    assert json.loads((tmp_path / "cmp/scales.json").read_text())["scales"][0]["span"] == [6, 6]


def test_gaps_are_to_a_given_or_proven_value(tmp_path, finished):
    found, best = write(tmp_path, "found.csv", "cost\n105\n"), write(tmp_path, "best.csv", "cost\n100\n")
    assert "Gap (%)" in compare(tmp_path, found, "--reference", best).out
    assert [(row["Source"], float(row["found"])) for row in table(tmp_path, "gaps")] == [("best known", 5)]
    run = islands.solve("line-6x8", epochs=1, backend="inline")
    write_result(tmp_path / "exact", run.instance, run.plans, method="exact", details={"status": "optimal"})
    compare(tmp_path, finished, tmp_path / "exact")
    gaps = [(row["Source"], float(row["Best value"])) for row in table(tmp_path, "gaps")]
    assert gaps == [("exact", value) for value in run.values.min(axis=0)]


def test_empty_and_one_point_fronts_have_results(tmp_path):
    text = "instance,algorithm,a,b\np,one,3,4\np,none,,\nq,one,,\nq,none,,\n"
    outcome = compare(tmp_path, write(tmp_path, "f.csv", text), "--figures", "svg", "--indicators", "igd+")
    assert outcome.code == 0
    picked = [
        [row[name] for name in ("hypervolume", "igd_plus", "spacing")] for row in table(tmp_path, "runs")
    ]
    assert picked == [["1.0", "0.0", "0.0"]] + [["0.0", "inf", ""]] * 3
    (row,) = table(tmp_path, "tests", Indicator="spacing")
    assert (row["Wins"], row["Ties"], row["Losses"]) == ("1", "1", "0")


def test_a_formula_stays_text_in_csv(tmp_path):
    outcome = mmal("compare", contest(tmp_path, 1, ["=1+1"]), "--format", "csv")
    assert outcome.out.splitlines()[1].startswith("p0,'=1+1,0,1.0,")


def test_bad_sources_are_refused(tmp_path):
    assert "is neither a campaign nor a run folder" in mmal("compare", tmp_path).err
    assert mmal("compare", tmp_path / "absent.csv").code == 2
    assert "did you mean 'spacing'" in mmal("compare", tmp_path, "--indicators", "spaceing").err
