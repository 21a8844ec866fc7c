"""What each release wrote opens whole, and its searches go on."""

import codecs
import csv
import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import islands
from evaluation.kinds import line_for
from evaluation.readers import read_instance
from tests.command_line import mmal

PLAIN = ("paced", "sequenced", "per-model", "takt", "express", "two-sided", "interrupted")
LAYOUTS = ("u", "ranked-u", "sided", "parallel", "confidence", "operators", "idle-operators")
DAYS = ("day", "ranked-day", "replan")
SEARCHED = {"0.1.0": PLAIN, "c761fa9": (*PLAIN, *LAYOUTS, *DAYS)}
INSTANCE_FILES = {"0.1.0": 7, "c761fa9": 17}


def each_run(*others):
    runs = [(release, name) for release, names in SEARCHED.items() for name in (*names, *others)]
    return pytest.mark.parametrize(("release", "name"), runs)


each_release = pytest.mark.parametrize("release", SEARCHED)


@pytest.fixture(autouse=True)
def unpacked(release, tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).parent / release / "files.zip", tmp_path)
    monkeypatch.chdir(tmp_path)


def succeeding(*arguments):
    outcome = mmal(*arguments)
    assert outcome.code == 0, outcome.err
    return outcome


@each_release
def test_instance_files_read_as_they_were_written(release):
    files = list(Path("instances").iterdir())
    assert len(files) == INSTANCE_FILES[release]
    for file in files:
        assert read_instance(file).instance.to_json() == json.loads(file.read_text())


@each_release
def test_the_template_reads_as_it_did():
    converted = succeeding("convert", "template.xlsx", "--takt", 120).json()
    assert converted == json.loads(Path("instances/takt.json").read_text())


@each_release
def test_a_settings_file_keeps_its_values():
    settings = islands.make_settings(file="settings.toml")
    assert (settings.algorithms.pso.population, settings.algorithms.ga.polish.moves) == (6, 2000)


@each_run("exact")
def test_a_run_opens_exports_and_reports(name):
    folder, exported = f"solved/{name}", json.loads(Path(f"exports/{name}.json").read_text())
    assert succeeding("export", folder).json() == exported
    table = Path(f"exports/{name}.csv").read_bytes().removeprefix(codecs.BOM_UTF8)
    assert succeeding("export", folder, "--format", "csv").data == table
    for form in ("xlsx", "parquet"):
        succeeding("export", folder, "--out", f"again.{form}")
    succeeding("report", folder)
    assert read_instance(folder).instance.name in Path(folder, "report.html").read_text(encoding="utf-8")
    assert f" of {len(exported)}\n" in succeeding("show", folder).out


@each_run("exact")
def test_its_plans_score_as_they_did(name):
    run = islands.load_run(f"solved/{name}")
    line = line_for(run.instance)
    values, violation = line.score(line.read_plans(run.plans), run.objectives)
    assert values == pytest.approx(run.values) and not violation.any()

    scored = succeeding("evaluate", f"solved/{name}", f"exports/{name}.xlsx", "--json").json()["objectives"]
    assert np.isclose(run.values, [scored[each] for each in run.objectives]).all(axis=1).any()


@each_run()
def test_a_run_goes_on_from_its_checkpoint(name):
    before, heard = islands.load_run(f"solved/{name}"), []
    more = {} if name == "interrupted" else {"epochs": 6}
    after = islands.resume(f"solved/{name}", backend="inline", on_progress=heard.append, **more)

    assert after.info.status == "finished" and after.feasible
    assert after.info.epochs == 6 or after.info.stopped_by == "bound"
    assert min(each.epoch for each in heard) >= before.info.epochs
    assert not [each.notice for each in heard if "checkpoint" in (each.notice or "")]
    if after.instance.ranked:
        assert after.values[0].round(6).tolist() <= before.values[0].round(6).tolist()
    else:
        assert (after.values[:, None] <= before.values + 1e-6).all(axis=2).any(axis=0).all()
    assert islands.load_run(f"solved/{name}").front.equals(after.front)


@each_release
def test_a_campaign_compares_as_it_did():
    now = list(csv.DictReader(io.StringIO(succeeding("compare", "campaign", "--format", "csv").out)))
    with Path("exports/campaign.csv").open() as file:
        was = list(csv.DictReader(file))
    assert len(was) == 4
    assert [{column: row[column] for column in was[0]} for row in now] == was


@each_release
def test_a_campaign_makes_only_the_runs_it_lacks():
    kept = {file: file.read_bytes() for file in Path("campaign/cells").glob("*/front.arrow")}
    Path("study.toml").write_text(Path("study.toml").read_text().replace("seeds = 2", "seeds = 3"))
    succeeding("campaign", "study.toml", "--backend", "inline", "--out", "campaign")
    assert len(list(Path("campaign/cells").iterdir())) == 6
    assert {file: file.read_bytes() for file in kept} == kept
