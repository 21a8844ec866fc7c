"""Checkpoints of encoding 1, in which lines with a layout or operators had genes and keys of their own."""

import json
import shutil
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

import islands
from evaluation.errors import InputError
from islands.runtime.island_member import IslandMember
from islands.runtime.job import Job
from islands.storage import checkpoints
from islands.storage.folder import RunFolder
from operators.space import space_for
from tests.command_line import mmal

RUNS = ("u", "ranked-u", "sided", "parallel", "ranked-parallel", "confidence", "operators", "idle-operators")


@pytest.fixture(autouse=True)
def unpacked(tmp_path, monkeypatch):
    for name in ("files", "unfinished"):
        shutil.unpack_archive(Path(__file__).parent / "c761fa9" / f"{name}.zip", tmp_path / name)
    (tmp_path / "unfinished/solved/ranked-parallel").rename(tmp_path / "files/solved/ranked-parallel")
    monkeypatch.chdir(tmp_path / "files/solved")


def table_of(name):
    return pa.ipc.open_file(pa.py_buffer(Path(name, "checkpoint.arrow").read_bytes())).read_all()


def as_written(name):
    rows = table_of(name).to_pylist()
    return {row["name"]: np.frombuffer(row["data"], row["dtype"]).reshape(row["shape"]) for row in rows}


def as_read(name):
    with RunFolder(name).reopen() as folder:
        info, instance = folder.read_info_and_instance()
        job, space = Job(instance, info.settings, info.seed, {}), space_for(instance)
        run_state, notices = checkpoints.restore_run_state(folder, info, job, space)
    assert not notices
    return run_state, job, space


def forge(name, changes):
    """Change some arrays, under a checksum that is right."""
    state, identity = as_written(name) | changes, table_of(name).schema.metadata[b"run"].decode()
    rows = [(key, array.dtype.str, list(array.shape), array.tobytes()) for key, array in state.items()]
    metadata = {"run": identity, "checksum": checkpoints._checksum(identity, rows)}
    table = pa.table(
        [*map(list, zip(*rows, strict=True))], schema=checkpoints._SCHEMA.with_metadata(metadata)
    )
    with pa.ipc.new_file(Path(name, "checkpoint.arrow"), table.schema) as writer:
        writer.write_table(table)


@pytest.mark.parametrize("name", RUNS)
def test_every_plan_is_kept_and_scores_as_it_did(name):
    old, (run_state, _, space) = as_written(name), as_read(name)
    new = run_state.state()
    assert new.keys() == old.keys()
    for key in old:
        if key.endswith((".genes", ".walkers")):
            np.testing.assert_array_equal(new[key], old[key][:, : space.width])
        if key.endswith(".values") and len(old[key]):
            scored = space.score(new[key.replace(".values", ".genes")])
            np.testing.assert_allclose(scored.values, new[key], atol=1e-9)
            np.testing.assert_allclose(scored.violation, new[key.replace(".values", ".violation")], atol=1e-6)
    assert sorted(map(str, space.to_plans(run_state.front.genes))) == sorted(
        map(str, islands.load_run(name).plans)
    )


@pytest.mark.parametrize("name", ["u", "parallel", "ranked-parallel"])
def test_keys_are_those_of_the_plans_and_pheromone_is_fresh(name):
    run_state, job, space = as_read(name)
    saved = {algorithm: run_state.saved[at] for at, algorithm in enumerate(job.settings.islands)}
    for swarm in (saved["pso"], saved["mopso"]):
        keys = space.encode(swarm["algorithm.members.genes"])
        for part, expected in (("position", keys), ("best_keys", keys), ("velocity", 0 * keys)):
            np.testing.assert_array_equal(
                swarm[f"algorithm.{part}"], expected.astype(np.float32), strict=True
            )
    keys = space.encode(saved["mopso"]["algorithm.repository.genes"])
    np.testing.assert_allclose(saved["mopso"]["algorithm.repository.keys"], keys, atol=1e-6)
    fresh = IslandMember(job, job.settings.islands.index("moaco"), space, None).state()
    for part in ("algorithm.pheromone", "algorithm.marks"):
        np.testing.assert_array_equal(saved["moaco"][part], fresh[part])


def test_a_plain_line_is_read_as_it_was_written():
    np.testing.assert_equal(as_read("paced")[0].state(), as_written("paced"))


@pytest.mark.parametrize("name", ["u", "ranked-parallel"])
def test_a_checkpoint_is_upgraded_only_once(name):
    shutil.copytree(name, "unbroken")
    unbroken = islands.resume("unbroken", epochs=6, backend="inline")
    islands.resume(name, epochs=4, backend="inline")
    run = islands.resume(name, epochs=6, backend="inline")
    assert run.info.epochs == 6 and run.front.equals(unbroken.front)
    np.testing.assert_equal(as_read(name)[0].saved, as_read("unbroken")[0].saved)


def test_an_old_checkpoint_stands_in_for_a_new_one_that_is_damaged():
    old, heard = Path("parallel/checkpoint.arrow").read_bytes(), []
    islands.resume("parallel", epochs=4, backend="inline")
    Path("parallel/checkpoint.previous.arrow").write_bytes(old)
    Path("parallel/checkpoint.arrow").write_bytes(b"junk")
    assert islands.resume("parallel", epochs=5, backend="inline", on_progress=heard.append).info.epochs == 5
    assert "going on from the one before, at epoch 3" in heard[0].notice


@pytest.mark.parametrize(
    ("key", "damage", "message"),
    [
        ("front.genes", lambda genes: genes[:, :-1], "front.genes holds plans of another line"),
        ("front.genes", lambda genes: genes.ravel(), "front.genes holds plans of another line"),
        ("front.genes", lambda genes: np.maximum(genes, 1), "front.genes holds plans of another line"),
        ("islands/1/algorithm.members.genes", lambda genes: genes * 900, "it holds an impossible plan"),
        ("islands/0/search.ranks.walkers", lambda genes: genes * 900, "it holds an impossible plan"),
    ],
)
def test_a_damaged_one_is_still_refused(key, damage, message):
    forge("ranked-parallel", {key: damage(as_written("ranked-parallel")[key])})
    with pytest.raises(InputError, match=rf"cannot be resumed: checkpoint.arrow is damaged \({message}\)"):
        islands.resume("ranked-parallel", epochs=6, backend="inline")


def test_a_later_encoding_is_refused():
    forge("u", {"encoding": np.array([99])})
    with pytest.raises(InputError, match=r"checkpoint\.arrow was written by a newer release"):
        islands.resume("u", epochs=6, backend="inline")


def test_a_campaign_goes_on_with_the_cell_it_was_stopped_in(monkeypatch):
    monkeypatch.chdir("../../unfinished")
    (cell,) = Path("campaign/cells").glob("*/cell.json")
    assert json.loads(cell.read_text())["status"] == "partial"
    outcome = mmal("campaign", "study.toml", "--backend", "inline", "--out", "campaign")
    assert outcome.code == 0, outcome.err
    assert json.loads(cell.read_text()).items() >= {"status": "finished", "resumed": True}.items()
