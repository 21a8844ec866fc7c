import re
from pathlib import Path

import numpy as np
import pytest

from islands import load_run
from islands.studies.campaigns.study_file import read_study
from islands.studies.tuning.experiment import Experiment, Tuning
from islands.studies.tuning.taguchi import design_for
from tests.command_line import mmal
from tests.studies import INLINE, results, rows

FACTORS = "population = [2, 4, 64]\nnsga2.mutation = [0.2, 0.5, 0.9]"


def tune(folder, *flags, factors=FACTORS, table=""):
    (folder / "study.toml").write_text(f"""
instances = "line-6x8"
seeds = 2
budget.epochs = 1
[settings.nsga2]
preset = "paper"
algorithms.nsga2 = {{ population = 2, generations = 2 }}
[tune]
{table}
[tune.factors]
{factors}
""")
    return mmal("tune", folder / "study.toml", "--out", folder / "out", *INLINE, *flags)


def test_tuning_finds_the_telling_factor_confirms_it_and_writes_settings_for_solve(tmp_path):
    assert tune(tmp_path, "--figures", "svg").code == 0
    out = tmp_path / "out"
    assert [row["Runs"] for row in rows(out / "tables/trials.csv")] == ["2"] * 9
    chosen = {row["Factor"]: row for row in rows(out / "tables/effects.csv") if row["Chosen"]}
    assert (chosen["population"]["Level"], float(chosen["population"]["Rank"])) == ("64", 1)
    means = {row["Settings"]: float(row["Mean"]) for row in rows(out / "tables/confirmation.csv")}
    assert means["tuned"] > means["start"]
    assert {row["seed"] for row in results(out / "confirmation")} == set(range(3, 11))
    assert "population" in (out / "figures/main-effects.svg").read_text()

    mmal(
        "solve",
        "line-6x8",
        "--settings",
        out / "tuned.toml",
        "--epochs",
        1,
        "--out",
        tmp_path / "run",
        *INLINE,
    )
    used = load_run(tmp_path / "run").info.settings
    assert (used.islands, used.algorithms.nsga2.population, used.algorithms.nsga2.heuristics) == (
        ["nsga2"],
        64,
        False,
    )

    again = tune(tmp_path, "--response", "evaluations", "--figures", "none")
    assert "18 earlier" in again.err
    assert next(row for row in rows(out / "tables/effects.csv") if row["Chosen"])["Level"] == "2"


def test_the_integrated_paper_s_table_does_not_favour_its_population(tmp_path, reference):
    text = (reference / "papers/integrated.txt").read_text()
    trials = re.findall(r"(?m)^\d+ (\d{3}) (0\.\d) (0\.\d) (\d+) *$", text)
    assert len(trials) == 16
    (tmp_path / "table.csv").write_text("\n".join(["npop,pc,pm,NPS", *map(",".join, trials)]))
    mmal("tune", tmp_path / "table.csv", "--out", tmp_path, "--figures", "none")
    effects = [
        (row["Level"], float(row["Mean"]), row["Chosen"]) for row in rows(tmp_path / "tables/effects.csv")
    ]
    assert effects[:4] == [("175", 97.25, ""), ("200", 94.5, ""), ("225", 99.75, "yes"), ("250", 99.5, "")]


def test_a_table_of_trials_needs_a_direction_and_must_be_orthogonal(tmp_path):
    file = tmp_path / "trials.csv"
    file.write_text("trial,size,kind,cost\n1,1,a,4\n2,1,b,6\n3,2,a,1\n4,2,b,3\n5,2,b,5\n")
    assert "--larger or --smaller" in mmal("tune", file).err
    assert "size,2,2.5," in mmal("tune", file, "--smaller", "--format", "csv").out
    file.write_text("size,kind,cost\n1,a,4\n2,b,6\n")
    assert "is not orthogonal" in mmal("tune", file, "--smaller").err


def test_the_ratio_prefers_a_steady_level_and_gives_way_to_the_mean_at_zero():
    _, design = design_for([3])

    def experiment(erratic):
        responses = [np.array([[1.0, 1], [5, 5], erratic][level]) for level in design[:, 0]]
        return Experiment({"a": [1, 2, 3]}, design, responses, larger_is_better=True)

    assert (experiment([1, 20]).by_ratio, experiment([1, 20]).chosen) == (True, [1])
    assert (experiment([0, 20]).by_ratio, experiment([0, 20]).chosen) == (False, [2])
    assert not Experiment({"a": [1, 2, 3]}, design, [np.zeros(2)] * 9, True).informative


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"factors": "population = [2, 4]"}, "do not fit any design"),
        ({"factors": "populaton = [2, 4, 8]"}, "did you mean 'population'"),
        ({"factors": "mutation = [0, 1, 2]"}, "mutation: should be less than or equal to 1"),
        ({"factors": "ga.mutation = [0, 0.5, 1]"}, "make no difference to a run of nsga2"),
        ({"factors": f"{FACTORS}\nmutation = [0, 0.5, 1]"}, "is the same setting as"),
        ({"table": 'design = "L16"'}, "do not fit L16"),
        ({"table": 'response = "beauty"'}, "tune.response: unknown indicator"),
    ],
)
def test_bad_factors_are_refused(tmp_path, study, message):
    outcome = tune(tmp_path, **study)
    assert outcome.code == 2
    assert message in outcome.err


def test_the_example_is_an_l16():
    tuning = Tuning(read_study(Path(__file__).parents[3] / "examples/tune-nsga2.toml"))
    assert (tuning.design_name, len(tuning.trials().cells())) == ("L16", 48)


def test_the_manual_s_study_and_factors_are_valid(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/studies.md").read_text()
    study, tune_table = re.findall(r"(?s)```toml\n(.*?)```", manual)
    (tmp_path / "lines").mkdir()
    (tmp_path / "lines/a.json").write_bytes(mmal("examples", "line-6x8").data)
    (tmp_path / "KILBRID.IN2").write_text("3\n4\n5\n6\n1,2\n-1,-1\n")
    (tmp_path / "tuned.toml").write_text("lag = 3")
    (tmp_path / "all.toml").write_text(study)
    assert "180 runs: 0 finished" in mmal("campaign", tmp_path / "all.toml", "--dry-run").out
    (tmp_path / "one.toml").write_text(study.partition("[settings")[0] + tune_table)
    assert "540 runs: 0 finished" in mmal("tune", tmp_path / "one.toml", "--dry-run").out
