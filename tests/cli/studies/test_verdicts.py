"""Studies give true verdicts."""

import csv
import json
import shutil

import numpy as np
import pytest

import islands
from islands.studies import statistics
from islands.studies.tuning.taguchi import analysis_of_variance, design_for
from tests.cli.studies.test_compare import compare, contest, table, write
from tests.command_line import mmal
from tests.quick_runs import example, hand_line
from tests.studies import INLINE, campaign, results, rows


def saved(folder, name):
    return (folder / "cmp/tables" / f"{name}.md").read_text()


def ranked_line(folder):
    return write(folder, "day.json", json.dumps(example("line-6x8").changed(ranked=True).to_json()))


def test_ranked_objectives_are_compared_in_their_order(tmp_path):
    file = write(tmp_path, "f.csv", "algorithm,high,low\nA,11,45\nB,10,400\nB,12,0\nC,10,401\nD,,\n")
    outcome = compare(tmp_path, file, "--ranked", "--indicators", "hv")
    assert [row["rank"] for row in table(tmp_path, "runs")] == ["3.0", "1.0", "2.0", "4.0"]
    assert table(tmp_path, "ranked")[0]["B"] == "(10; 400)"
    assert "ypervolume" not in outcome.out and not (tmp_path / "cmp/tables/hypervolume.md").exists()
    assert "Ranked objectives have no hypervolume" in outcome.err


def test_a_campaign_says_which_of_its_instances_are_ranked(tmp_path):
    campaign(
        tmp_path,
        seeds=1,
        instances=f'["line-6x8", {{ file = "{ranked_line(tmp_path).name}", name = "day" }}]',
    )
    lines = "instance,utility_work,changeover,workload_deviation\nday,0,1e6,1e6\nline-6x8,1e6,1e6,1e6\n"
    assert compare(tmp_path, tmp_path / "out", write(tmp_path, "other.csv", lines)).code == 0
    assert [row["Instance"] for row in table(tmp_path, "hypervolume")] == ["line-6x8"]
    assert {row["Instance"]: float(row["other"]) for row in table(tmp_path, "rank")} == {
        "line-6x8": 3,
        "day": 1,
    }


def test_tune_goes_by_rank_where_objectives_are_ranked(tmp_path):
    study = write(
        tmp_path,
        "study.toml",
        f'instances = "{ranked_line(tmp_path).name}"\nseeds = 1\nbudget.epochs = 1\n'
        '[settings.ga]\npreset = "paper"\nalgorithms.ga = { population = 2, generations = 1 }\n'
        "[tune.factors]\npopulation = [2, 3, 300]",
    )
    flags = "--out", tmp_path / "out", "--figures", "none", *INLINE
    assert (
        "has ranked objectives, and so no hypervolume" in mmal("tune", study, "--response", "hv", *flags).err
    )
    assert "The response is rank" in mmal("tune", study, *flags).out
    assert [row["Level"] for row in rows(tmp_path / "out/tables/effects.csv") if row["Chosen"]] == ["300"]
    tuned = rows(tmp_path / "out/tables/confirmation.csv")[0]
    assert (tuned["Runs"], float(tuned["Wilcoxon p against start"])) == ("8", 2 / 2**8)


@pytest.mark.parametrize(
    ("instances", "contenders", "seeds", "flags", "over", "too_few"),
    [
        (5, "AB", 2, (), "10 paired runs", False),
        (6, "AB", 2, (), "6 instances", False),
        (6, "ABC", 2, (), "12 paired runs", False),
        (5, "AB", 1, (), "5 instances", True),
        (5, "AB", 2, ("--blocks", "instances"), "5 instances", True),
    ],
)
def test_blocks_can_be_significant_or_the_table_says_so(
    tmp_path, instances, contenders, seeds, flags, over, too_few
):
    printed = mmal("compare", contest(tmp_path, instances, contenders, seeds), *flags).out
    assert f"Over {over}" in printed
    assert ("That is too few" in printed) == too_few


def test_a_contender_that_mostly_fails_is_never_the_best(tmp_path):
    lines = ["lucky,1,0,10", "lucky,1,10,0", "lucky,2,,", "lucky,3,,"]
    lines += [f"steady,{seed},{point}" for seed in (1, 2, 3) for point in ("20,21", "21,20", "19,25")]
    compare(tmp_path, write(tmp_path, "f.csv", "\n".join(["algorithm,seed,a,b", *lines])))
    for name in ("mid", "dm", "spacing", "error_ratio"):
        assert table(tmp_path, name)[0]["lucky"] == ""
        assert "2 of 6 runs found no feasible plan" in saved(tmp_path, name)
    values = np.array([1.0, 2, 3, np.nan, np.nan])
    assert (statistics.quantile(values, 0.5), statistics.quantile(values, 0.5, True)) == (3, 1)


def test_a_run_that_raised_an_error_counts_against_its_contender(tmp_path, monkeypatch):
    monkeypatch.setattr("islands.algorithms.ga.Ga.generation", lambda _: 1 / 0)
    campaign(tmp_path, seeds=1)
    compare(tmp_path, tmp_path / "out")
    assert table(tmp_path, "runs", algorithm="ga")[0]["hypervolume"] == "0.0"
    assert "1 of its runs failed" in saved(tmp_path, "overview")


def test_a_campaign_under_way_freezes_no_scale_and_its_tables_say_so(tmp_path):
    campaign(tmp_path, budget="evaluations = 40")
    assert {row["evaluations"] for row in results(tmp_path / "out")} == {40}
    shutil.rmtree(tmp_path / "out/cells" / results(tmp_path / "out")[-1]["cell"])
    compare(tmp_path, tmp_path / "out")
    assert "Provisional: 1 of 4 runs" in (tmp_path / "cmp/tables/hypervolume.tex").read_text()
    campaign(tmp_path, budget="evaluations = 40")
    compare(tmp_path, tmp_path / "out")
    assert "Reference front: best of these runs." in saved(tmp_path, "hypervolume")
    compare(tmp_path, tmp_path / "out")
    assert "as an earlier comparison stored it" in saved(tmp_path, "hypervolume")


def test_the_table_by_instance_has_means_deviations_and_signs(tmp_path):
    costs = {
        "low": [1, 2, 3, 4],
        "base": [5, 6, 7, 8],
        "near": [4, 6, 7, 9],
        "high": [9, 9, 9, 9],
        "few": [1, 1],
    }
    lines = [f"{name},{seed},{cost}" for name, own in costs.items() for seed, cost in enumerate(own)]
    file = write(tmp_path, "f.csv", "\n".join(["algorithm,seed,cost", *lines]))
    outcome = compare(tmp_path, file, "--control", "base", "--indicators", "best_total")
    row, tally = table(tmp_path, "control-best_total")
    assert [row[f"{name} verdict"] for name in ("low", "near", "high")] == ["better", "same", "worse"]
    assert (float(row["base"]), float(row["base SD"])) == pytest.approx((6.5, (5 / 3) ** 0.5))
    assert (tally["low"], tally["few"]) == ("1 / 0 / 0", "0 / 0 / 0")
    assert "2.5 (1.3) +" in outcome.out and "too few runs" in outcome.out
    assert "did you mean 'base'" in mmal("compare", file, "--control", "bases").err


def test_the_analysis_of_variance_agrees_with_least_squares():
    _, design = design_for([3, 3, 3])
    responses = np.random.default_rng(0).normal(design[:, :1] + np.arange(4), 1)
    columns = [*(np.repeat(each, 4) for each in design.T), np.tile(np.arange(4), 9)]

    def unexplained(kept):
        dummies = np.hstack([np.eye(4)[each] for each in kept])
        return np.square(responses.ravel() - dummies @ np.linalg.lstsq(dummies, responses.ravel())[0]).sum()

    *parts, error = analysis_of_variance(design, responses, blocked=True)
    assert (error.freedom, error.squares) == (26, pytest.approx(unexplained(columns)))
    for at, part in enumerate(parts):
        assert part.squares == pytest.approx(unexplained(columns[:at] + columns[at + 1 :]) - error.squares)
        assert part.f == pytest.approx(part.squares / part.freedom / (error.squares / 26))
    # With 2 degrees of freedom above, F's tail has a closed form.
    assert parts[0].p == pytest.approx((1 + 2 * parts[0].f / 26) ** -13)


def test_a_saturated_design_has_shares_but_no_test(tmp_path):
    file = write(tmp_path, "t.csv", "a,b,c,cost\n1,1,1,1\n1,2,2,3\n2,1,2,5\n2,2,1,7\n")
    assert "has no F test" in mmal("tune", file, "--smaller", "--out", tmp_path, "--figures", "none").out
    found = [(float(row["Share (%)"]), row["p"]) for row in rows(tmp_path / "tables/anova.csv")[:4]]
    assert found == [(80, ""), (20, ""), (0, ""), (0, "")]


def test_another_tool_s_plans_are_scored_and_not_trusted(tmp_path):
    line = write(tmp_path, "line.json", json.dumps(hand_line()))
    plans = [
        {"plan": {"balance": [["a"], ["b", "c", "d"]]}, "objectives": {"cycle_time": 9}},
        {"balance": [["a"], ["b"]], "cycle_time": 6},
    ]
    file = write(tmp_path, "rival.json", json.dumps(plans))
    assert "give --instance" in mmal("compare", file).err
    compare(tmp_path, file, "--instance", line)
    assert table(tmp_path, "runs")[0]["best_total"] == "14.0"
    assert "plan 1: cycle_time is 14, not 9" in saved(tmp_path, "gap")
    assert "1 of 2 plans break a rule" in saved(tmp_path, "gap")
    file.write_text('[{"balance": [["a"], ["x"]]}]')
    assert "rival.json: plan 1: balance[1]: unknown task 'x'" in mmal("compare", file, "--instance", line).err


def test_a_table_of_plans_reads_as_people_save_it(tmp_path):
    line = write(tmp_path, "line.json", json.dumps(hand_line()))
    text = 'Our runs\nTool;Run;Runtime (ms);Balance\nx;1,0;2,5;"[[""a"",""b""],[""c"",""d""]]"\n'
    text += "x;2;4;\nTotal;3;6,5;\n"
    printed = mmal("compare", write(tmp_path, "p.csv", text), "--instance", line, "--format", "csv").out
    found = [(row["seed"], row["best_total"], row["seconds"]) for row in csv.DictReader(printed.splitlines())]
    assert found == [("1", "10.0", "0.0025"), ("2", "inf", "0.004")]


@pytest.mark.parametrize("format", ["csv", "json"])
def test_an_export_scores_as_its_run_does(tmp_path, format):
    run = islands.solve("line-6x8", islands.Stop(evaluations=100), backend="inline", out=tmp_path / "run")
    mmal("export", run.folder, "--out", tmp_path / f"copy.{format}")
    outcome = compare(tmp_path, run.folder, tmp_path / f"copy.{format}")
    assert [(row["hypervolume"], row["error_ratio"]) for row in table(tmp_path, "runs")] == [
        ("1.0", "0.0")
    ] * 2
    assert "claim" not in outcome.err and "trust" not in outcome.err
