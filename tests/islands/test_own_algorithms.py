from pathlib import Path

import pytest

import islands
from cli.inputs.plugins import load_plugins
from islands.actors.session import ray_session
from islands.algorithms.parameters import OWN
from tests.command_line import mmal
from tests.runs import assert_same
from tests.studies import INLINE, campaign, results, write_study

EXAMPLE = Path(__file__).parents[2] / "examples/own_algorithm.py"
CONTENDER = '[settings.mutation]\npreset = "paper"\nalgorithms.mutation = { population = 4, strength = 3 }'


@pytest.fixture(autouse=True)
def forgotten_afterwards():
    yield
    OWN.clear()


def test_its_run_opens_without_the_code_and_resumes_with_it(tmp_path):
    flags = "--plugin", EXAMPLE, "--islands", "mutation", "--preset", "paper", *INLINE
    assert mmal("solve", "line-6x8", *flags, "--epochs", 2, "--out", tmp_path / "a").code == 0
    mmal("solve", "line-6x8", *flags, "--epochs", 3, "--out", tmp_path / "b")
    OWN.clear()
    run = islands.load_run(tmp_path / "a")
    assert set(run.front["algorithm"].to_pylist()) == {"mutation"}
    assert run.info.evaluations == 32 * (1 + 2 * 3)
    assert mmal("show", tmp_path / "a").code == 0
    assert "give that with --plugin" in mmal("resume", tmp_path / "a", "--epochs", 3).err
    assert mmal("resume", tmp_path / "a", "--epochs", 3, "--plugin", EXAMPLE, *INLINE).code == 0
    assert_same(islands.load_run(tmp_path / "a"), islands.load_run(tmp_path / "b"))


def test_a_campaign_runs_it_anew_once_its_code_has_changed(tmp_path):
    (plugin := tmp_path / "mine.py").write_text(EXAMPLE.read_text())
    assert campaign(tmp_path, "--plugin", plugin, seeds=1, more=CONTENDER).code == 0
    assert [row["evaluations"] for row in results(tmp_path / "out") if row["settings"] == "mutation"] == [28]
    plugin.write_text(EXAMPLE.read_text().replace("params.strength", "params.strength + 1"))
    again = campaign(tmp_path, "--plugin", plugin, "--backend", "threads", seeds=1, more=CONTENDER)
    assert "(1 now" in again.err


def test_faults_in_it_are_named(tmp_path):
    (plugin := tmp_path / "mine.py").write_text("import islands\n\nislands.algorithm('ga')\n")
    assert "mine.py: line 3: InputError: name: ga is a built-in" in mmal("solve", "x", "--plugin", plugin).err
    assert "should be a Python file" in mmal("solve", "x", "--plugin", tmp_path / "absent.py").err
    outcome = campaign(tmp_path, "--plugin", EXAMPLE, more=CONTENDER.replace("strength", "strenght"))
    assert "algorithms.mutation.strenght: unknown key 'strenght'; did you mean 'strength'?" in outcome.err


@pytest.mark.ray
def test_it_travels_to_ray_in_a_run_and_in_a_campaign(tmp_path):
    load_plugins([EXAMPLE])
    given = {"settings": islands.make_settings("paper"), "islands": "mutation", "epochs": 2}
    with ray_session(workers=1):
        assert_same(islands.solve("line-6x8", **given), islands.solve("line-6x8", backend="inline", **given))
        study = write_study(tmp_path, seeds=1, more=CONTENDER)
        assert mmal("campaign", study, "--out", tmp_path / "out").code == 0
    assert {row["status"] for row in results(tmp_path / "out")} == {"finished"}
