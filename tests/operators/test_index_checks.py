"""The kernels stay inside their arrays. Compiling them again with every index checked takes minutes, so ask:

    MMAL_CHECKED_LINES=300 sh tests/run tests/operators/test_index_checks.py

That is how many random combinations of features are searched. The cache keeps checked kernels apart.
"""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from evaluation import express, two_sided
from evaluation.compiling import counts, simd
from evaluation.jit import helper, inline, kernel
from evaluation.kinds import parse_instance
from evaluation.paced import generate
from evaluation.paced.terms.term import TERMS
from islands import precompile
from islands.algorithms.parameters import ALGORITHMS
from islands.versions import ROOT
from operators.space import space_for
from tests.combined_lines import random_line
from tests.days import random_day
from tests.lone_island import make_island, reported_front
from tests.paced_lines import random_paced
from tests.walking import short_walks

LINES = int(os.environ.get("MMAL_CHECKED_LINES", 0))
SIZES = [(3, 1), (6, 5), (14, 9), (40, 20), (9, 70), (70, 3)]
"""Tasks and units."""

pytestmark = pytest.mark.skipif(not LINES, reason="slow: set MMAL_CHECKED_LINES")


def run_checked(function):
    """Numba reads the variable when it is imported, so this takes a new process."""
    script = f"from tests.operators.test_index_checks import {function.__name__} as check; check()"
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@inline
def _inlined(table, row, column):
    return table[row, column]


@helper
def _called(table, row, column):
    return _inlined(table, row, column)


@kernel
def read_one(table, row, column):
    return _called(table, row, column)


@kernel
def read_lanes(table, row, column):
    return simd.total(simd.load(table, row, column))


@kernel
def write_counts(table, row, column):
    counts.store(table, row, column, counts.spread(1))


@inline
def _stray(data, walk):
    return float(walk.terms[0, walk.terms.shape[1]]), 0.0


def stray_on_purpose():
    for function, dtype, last in ((read_one, float, 15), (read_lanes, float, 8), (write_counts, np.int16, 0)):
        table = np.zeros((2, 16), dtype)
        function(table, 1, last)
        for place in ((2, 0), (0, last + 1)):
            with pytest.raises(IndexError):
                function(table, *place)

    term = TERMS["cycle_time"]
    TERMS["cycle_time"] = replace(term, walk=[replace(form, value=_stray) for form in term.walk])
    space = space_for(generate(6, 8, 3, 2).changed(objectives=["cycle_time"]))
    with pytest.raises(IndexError):
        space.improve(*short_walks(space, np.random.default_rng(0)))


def lines(seed):
    yield parse_instance(random_line(seed, *SIZES[seed // len(ALGORITHMS) % len(SIZES)]))
    if seed % 5 == 0:
        yield random_paced(seed)
        yield random_day(seed, 5 + seed % 90)
    if seed % 25 == 0:
        yield generate(150 + seed % 97, 90, 3 + seed % 17, 4 + seed % 7, seed, "plant" if seed % 2 else "day")
        yield express.generate(tasks=8 + seed % 23, seed=seed)
        yield two_sided.generate(products=4 + seed % 23, seed=seed)


def search_every_line():
    for work in precompile.work_for(precompile.usual_lines()):
        work()
    failed = []
    for seed in range(LINES):
        for instance in lines(seed):
            algorithm = ALGORITHMS[seed % len(ALGORITHMS)]
            brief = {"population": 8, "generations": 1, "polish": {"moves": 60_000}}
            space = space_for(instance)
            try:
                reported_front(make_island(space, algorithm, seed=seed, **brief), epochs=2)
                space.improve(*short_walks(space, np.random.default_rng(seed)))
            except IndexError:
                failed.append((seed, instance.name))
    assert not failed, failed


def test_a_stray_index_is_caught_in_callees_vectors_and_terms():
    run_checked(stray_on_purpose)


def test_no_search_strays():
    run_checked(search_every_line)
