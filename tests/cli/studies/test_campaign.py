import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl
import psutil
import pytest
from filelock import FileLock

import islands
from evaluation.examples import example_path
from islands.studies.campaigns import worker
from islands.studies.campaigns.folder import CampaignFolder
from islands.studies.campaigns.study_file import read_study
from tests.command_line import mmal
from tests.studies import BRIEF, campaign, results, write_study

ROOT = Path(__file__).parents[3]


def stamps(folder):
    return {(row["settings"], row["seed"]): row["ended"] for row in results(folder / "out")}


def redone(before, after):
    return {cell for cell in after if after[cell] != before.get(cell)}


def test_a_cell_is_the_run_that_solve_gives_and_a_run_folder(tmp_path):
    assert campaign(tmp_path, seeds=[7]).code == 0
    planned = read_study(tmp_path / "study.toml").campaign
    for row in results(tmp_path / "out"):
        settings = planned.contenders[row["settings"]]
        run = islands.solve("line-6x8", epochs=2, seed=7, settings=settings, backend="inline")
        assert [list(point.values()) for point in row["front"]] == run.values.tolist()
        assert islands.load_run(tmp_path / "out/cells" / row["cell"]).plans == run.plans
    assert planned.contenders["NSGA-II"].islands == ["nsga2"]


def test_pandas_polars_and_duckdb_read_the_results(tmp_path):
    campaign(tmp_path, seeds=1, instances='["line-6x8", "stoppage-20x10"]')
    frame = pd.read_feather(tmp_path / "out/results.arrow")
    assert len(frame) == 4
    assert frame[["numpy_version", "code_version", "processor", "cores", "parameters"]].notna().all(axis=None)
    assert frame["best_utility_work"].notna().tolist() == [True, True, False, False]
    assert (
        pl.read_ipc(tmp_path / "out/results.arrow")["front"].list.len().to_list() == frame["points"].tolist()
    )
    points = f"select unnest(front, recursive := true) from '{tmp_path}/out/results.parquet'"
    query = f"select min(changeover) from ({points})"
    assert duckdb.sql(query).fetchall() == [(frame["best_changeover"].min(),)]


def test_a_rerun_does_only_what_is_new_or_changed(tmp_path):
    campaign(tmp_path)
    first = stamps(tmp_path)
    assert "4 earlier" in campaign(tmp_path).err
    assert stamps(tmp_path) == first
    campaign(tmp_path, seeds=3)
    more = stamps(tmp_path)
    assert redone(first, more) == {("NSGA-II", 3), ("ga", 3)}
    campaign(tmp_path, seeds=3, ga=f"{BRIEF}, mutation = 0.5")
    assert redone(more, stamps(tmp_path)) == {("ga", 1), ("ga", 2), ("ga", 3)}
    campaign(tmp_path, seeds=3, more="checkpoint_seconds = 99\nalgorithms.pso.inertia = 0.1")
    assert stamps(tmp_path) == more
    campaign(tmp_path, budget="epochs = 3")
    assert len(redone(more, stamps(tmp_path))) == 4


def test_changed_data_are_run_again_and_a_changed_name_is_not(tmp_path):
    data = json.loads(example_path("line-6x8").read_text())
    seen = []
    for change in ({}, {"name": "renamed"}, {"launch_interval": 24}):
        (tmp_path / "line.json").write_text(json.dumps(data | change))
        campaign(tmp_path, seeds=1, instances='"*.json"')
        seen.append(stamps(tmp_path))
    assert (len(redone(*seen[:2])), len(redone(*seen[1:]))) == (0, 2)


def test_a_dry_run_counts_and_writes_nothing(tmp_path):
    assert "4 runs: 0 finished, 4 to run" in campaign(tmp_path, "--dry-run").out
    assert "About 0:02:00 on 1 core" in campaign(tmp_path, "--dry-run", budget="seconds = 30").out
    assert not (tmp_path / "out").exists()
    campaign(tmp_path, seeds=1)
    assert "4 runs: 2 finished, 2 to run" in campaign(tmp_path, "--dry-run").out


def test_a_budget_smaller_than_an_epoch_is_pointed_out(tmp_path):
    assert "more seconds than the budget" in campaign(tmp_path, seeds=1, budget="seconds = 1e-6").err


def test_a_failed_cell_is_recorded_and_tried_again(tmp_path, monkeypatch):
    def failing(*arguments, seed, **options):
        if seed == 1:
            raise MemoryError("no room")
        return islands.solve(*arguments, seed=seed, **options)

    with monkeypatch.context() as patch:
        patch.setattr(worker, "solve", failing)
        assert campaign(tmp_path).code == 3
    assert [row["error"] for row in results(tmp_path / "out")] == ["MemoryError: no room"] * 2 + [None] * 2
    assert "2 of its runs failed" in mmal("compare", tmp_path / "out", "--figures", "none").err
    before = stamps(tmp_path)
    assert campaign(tmp_path).code == 0
    assert redone(before, stamps(tmp_path)) == {("NSGA-II", 1), ("ga", 1)}


def test_a_damaged_cell_is_run_again(tmp_path):
    campaign(tmp_path, seeds=1)
    before, cell = stamps(tmp_path), results(tmp_path / "out")[1]["cell"]
    (tmp_path / "out/cells" / cell / "front.arrow").write_bytes(b"")
    campaign(tmp_path, seeds=1)
    assert redone(before, stamps(tmp_path)) == {("ga", 1)}


def test_an_interrupted_cell_goes_on_to_the_unbroken_front(tmp_path, monkeypatch):
    study = {
        "seeds": 1,
        "budget": "epochs = 6",
        "instances": '"line-30x45"',
        "more": "checkpoint_seconds = 1e-6",
    }
    store = CampaignFolder.store

    def interrupting(folder, delivery):
        store(folder, delivery)
        if delivery.info.status == "partial" and json.loads(delivery.files["run.json"])["epochs"] >= 2:
            raise islands.RunInterrupted

    with monkeypatch.context() as patch:
        patch.setattr(CampaignFolder, "store", interrupting)
        assert campaign(tmp_path, **study).code == 130
    assert "1 to resume" in campaign(tmp_path, "--dry-run", **study).out
    campaign(tmp_path, **study)
    (tmp_path / "whole").mkdir()
    campaign(tmp_path / "whole", **study)
    broken, whole = results(tmp_path / "out"), results(tmp_path / "whole/out")
    assert [row["resumed"] for row in broken] == [False, True]
    assert [row["front"] for row in broken] == [row["front"] for row in whole]


@pytest.mark.ray
def test_a_campaign_killed_half_way_has_each_cell_once(tmp_path):
    study = {"seeds": 10, "budget": "epochs = 4", "more": "checkpoint_seconds = 1e-6"}
    command = [
        sys.executable,
        "-m",
        "cli",
        "campaign",
        write_study(tmp_path, **study),
        "--out",
        tmp_path / "out",
    ]
    driver = subprocess.Popen([*command, "--workers", "1"], cwd=ROOT, start_new_session=True)
    while len(list(tmp_path.glob("out/cells/*"))) < 10 and driver.poll() is None:
        time.sleep(0.01)
    started = psutil.Process(driver.pid).children(recursive=True)
    os.killpg(driver.pid, signal.SIGKILL)
    driver.wait()
    for survivor in psutil.wait_procs(started, timeout=0)[1]:
        with suppress(psutil.NoSuchProcess):
            survivor.kill()

    again = campaign(tmp_path, **study)
    assert again.code == 0
    assert 9 <= int(re.search(r"(\d+) earlier", again.err)[1]) < 20
    (tmp_path / "whole").mkdir()
    campaign(tmp_path / "whole", **study | {"more": ""})
    broken, whole = (
        [(row["cell"], row["front"]) for row in results(each / "out")]
        for each in (tmp_path, tmp_path / "whole")
    )
    assert broken == whole
    assert len(broken) == len(list(tmp_path.glob("out/cells/*"))) == 20


def test_a_folder_in_use_or_of_another_kind_is_refused(tmp_path):
    (tmp_path / "out").mkdir()
    with FileLock(tmp_path / "out/.lock"):
        assert "in use by another campaign" in campaign(tmp_path).err
    (tmp_path / "out/results.parquet").write_text("mine")
    assert campaign(tmp_path).code == 2
    assert (tmp_path / "out/results.parquet").read_text() == "mine"


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"seeds": 0}, "seeds: should be a count from 1"),
        ({"seeds": [1, 1]}, "seeds[1]"),
        ({"seeds": 150_000}, "300,000 runs is past the limit"),
        ({"budget": ""}, "budget: needs seconds"),
        ({"budget": "epoch = 3"}, "did you mean 'epochs'"),
        ({"instances": '["none/*.alb"]'}, "instances[0]: no file matches 'none/*.alb'"),
        ({"instances": '["line-6x9"]'}, "did you mean 'line-6x8'"),
        ({"instances": '[{ generate = "express", products = 3 }]'}, "instances[0].products: does not apply"),
        ({"ga": "populaton = 3"}, "settings.ga.algorithms.ga.populaton: unknown key"),
        ({"ga": "weights = { speed = 1 }"}, "on line-6x8: unknown objective 'speed'"),
        ({"more": "seconds = 3"}, "settings.ga.seconds: is the same for all settings"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(tmp_path, study, message):
    outcome = campaign(tmp_path, **study)
    assert (outcome.code, (tmp_path / "out").exists()) == (2, False)
    assert message in outcome.err


def test_instances_get_distinct_names_and_repeats_are_left_out(tmp_path):
    (tmp_path / "three.IN2").write_text("3\n4\n5\n6\n1,2\n-1,-1\n")
    files = ", ".join(f'{{ file = "*.IN2", stations = {count} }}' for count in (2, 3, 3))
    study = read_study(write_study(tmp_path, instances=f"[{files}]"))
    assert [each.name for each in study.campaign.instances] == [
        "three.IN2 stations=2",
        "three.IN2 stations=3",
    ]
    assert "is the same problem as" in study.notes[-1]


@pytest.mark.parametrize("paper", ["integrated", "cost", "stoppage", "express", "two-sided"])
def test_each_paper_has_a_study_that_does_not_depend_on_the_clock(paper):
    planned = read_study(ROOT / f"examples/paper-{paper}.toml").campaign
    assert planned.stop.seconds is None
    assert len(planned.instances) >= 6
    assert len({tuple(each.islands) for each in planned.contenders.values()}) == (3 if paper == "cost" else 2)
