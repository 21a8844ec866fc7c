"""`mmal cache`, and a run that finds kernels missing."""

import re
import subprocess
import sys
from functools import partial
from importlib import import_module
from itertools import cycle
from time import sleep
from unittest.mock import patch

import psutil
import pytest

import islands
from benchmarks.driver import solve
from evaluation.compiling.cache import KernelCache
from evaluation.jit import try_cached
from evaluation.kinds import parse_instance
from evaluation.readers import ReadOptions, read_instance
from islands import first_run, precompile
from islands.algorithms.parameters import ALGORITHMS
from islands.versions import ROOT
from operators.orders import _decode
from operators.paced.space import PacedSpace
from operators.space import space_for
from tests.combined_lines import random_line
from tests.lone_island import make_island, reported_front
from tests.runs import assert_same, options, unbroken

COMBINATIONS = 80


def declared_kernels():
    for package in ("evaluation", "operators", "islands"):
        for file in (ROOT / package).rglob("*.py"):
            module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
            for name in re.findall(r"^@kernel\ndef (\w+)", file.read_text(encoding="utf-8"), re.M):
                yield f"{module}.{name}", getattr(import_module(module), name)


def check_coverage():
    """In a new process, where no other test has called a kernel."""
    for work in precompile.work_for(precompile.usual_lines()):
        assert try_cached(work), "a kernel was not saved"
    kernels = dict(declared_kernels())
    assert len(kernels) > 15
    unused = [name for name, kernel in kernels.items() if not kernel.signatures]
    assert not unused, f"add a line that needs {unused} to islands.precompile.usual_lines"

    # Each term has a kernel, and a kernel is compiled anew for other types of argument.
    lines = [each.changed(objectives=[name]) for each in precompile.usual_lines() for name in each.objectives]
    lines += [parse_instance(random_line(seed, 3 + seed % 9, 1 + seed % 7)) for seed in range(COMBINATIONS)]
    load = KernelCache.load_overload
    with patch.object(KernelCache, "load_overload", autospec=True, side_effect=load) as loading:
        for instance, algorithm in zip(lines, cycle(ALGORITHMS)):
            brief = {"population": 4, "generations": 1, "polish": {"moves": 1000}}
            reported_front(make_island(space_for(instance), algorithm, **brief), epochs=1)
            assert not loading.called, f"usual_lines lacks a kernel of {instance.to_json()}"


def test_the_cache_command_covers_every_kernel():
    precompile.fill_cache(precompile.usual_lines())
    script = "from tests.islands.test_precompile import check_coverage; check_coverage()"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def walk_is_missing(monkeypatch):
    """Local search acts as a kernel that is not cached. Gives a list that is filled when it is compiled."""
    improve, compiled = PacedSpace.improve, []

    def compile_and_improve(*arguments):
        if not compiled:
            _decode._cache._on_miss()
            compiled.append(True)
        return improve(*arguments)

    unbroken()
    monkeypatch.setattr(PacedSpace, "improve", compile_and_improve)
    return compiled


def test_a_front_is_shown_before_local_search_is_compiled(walk_is_missing):
    seen = []
    run = solve(on_progress=lambda progress: seen.append((progress, bool(walk_is_missing))), **options())
    (preview, compiled), (compiling, _), *epochs = seen
    assert (compiled, preview.epoch, compiling.notice) == (False, 0, first_run.COMPILING)
    assert preview.notice.startswith(f"A first front, before local search: {len(preview.values)} plans")
    assert [progress.epoch for progress, _ in epochs] == [1, 2, 3, 4, 5, 6]
    assert_same(run, unbroken())


def test_a_run_that_packing_proves_compiles_no_local_search(walk_is_missing):
    line = read_instance("line-30x45", ReadOptions(takt=1000, objectives=["stations"])).instance
    seen = []
    run = islands.solve(line, on_progress=seen.append)
    assert (run.info.stopped_by, walk_is_missing) == ("bound", [])
    assert not any(progress.notice for progress in seen)


def test_other_processes_do_the_work_and_end_with_the_block(tmp_path, monkeypatch):
    monkeypatch.setattr(precompile, "usable_cores", lambda: 2)
    earlier, marks = set(psutil.Process().children()), [tmp_path / "first", tmp_path / "second"]
    with precompile.in_other_processes([[mark.touch, partial(sleep, 600)] for mark in marks]):
        (helper,) = set(psutil.Process().children()) - earlier
        while not marks[0].exists():
            assert helper.status() != psutil.STATUS_ZOMBIE
            sleep(0.05)
    assert not helper.is_running()
