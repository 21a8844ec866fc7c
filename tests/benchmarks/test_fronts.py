"""The arithmetic behind the tables of front quality."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.mix import ratios, record
from benchmarks.peer_runs import Evaluator
from benchmarks.small import is_exact
from benchmarks.traces import Trace, best_known_path, quality, reference_front, reference_instance
from benchmarks.versus import Contest, best_values
from evaluation.indicators import pareto_front
from evaluation.paced import generate

NOTHING = np.empty((0, 2))


def trace(seconds, *fronts):
    return Trace(
        seconds, 1.0, 10, [(0.0, NOTHING), *((time, np.array(rows, float)) for time, rows in fronts)]
    )


def test_a_stored_trace_gives_only_what_was_in_hand_by_then():
    stored = json.dumps(trace(10, (0.5, [[3, 3]]), (0.61, [[2, 2]])).to_json())
    run = Trace.from_json(json.loads(stored))
    assert run.front_at(0.4).shape == (0, 2)
    assert (run.front_at(0.6).tolist(), run.final.tolist()) == ([[3, 3]], [[2, 2]])


def test_a_contest_by_hand():
    ours = [trace(60, (0.1, [[9, 9]]), (0.3, [[5, 5]]), (2, [[0, 1], [1, 0]])), trace(10, (1, [[7, 7]]))]
    finals = {"weak": [[10, 10]], "strong": [[5, 5]], "cp-sat": [[1, 1000]]}
    contest = Contest(ours, {peer: [trace(60, (60, rows))] for peer, rows in finals.items()}, 60)
    assert contest.ratio("usual", "strong") == 0
    assert contest.best_peer("wide") == "strong"
    assert contest.ratio("wide", "strong") == pytest.approx(0.6**2 / (1.1**2 - 0.1**2))
    assert contest.passing_times("wide") == [2, math.inf]
    assert len(contest.finals["ours"]) == 1


def test_runs_that_found_nothing_count_against_the_best_value():
    assert best_values([np.array([[1, 5.0], [2, 4]]), np.array([[3, 6.0]]), NOTHING]) == ["3", "6"]
    assert best_values([NOTHING]) == [None, None]


def test_setups_are_measured_against_their_union_and_in_pairs():
    both, one = np.array([[0, 1.0], [1, 0]]), np.array([[0, 1.0]])
    table = ratios([[both, both, both], [one, both, NOTHING]])
    assert_allclose(table, [[1, 1, 1], [0.11 / 0.21, 1, 0]])
    assert record(*table) == ("+0.4921", "2 / 1 / 0", pytest.approx(0.5))
    assert record(table[0], table[0]) == ("+0.0000", "0 / 3 / 0", None)


def test_a_front_of_one_point_is_measured_by_the_gap_to_it():
    name, measure = quality(np.array([[200, 50.0]]))
    assert name == "gap (%)"
    # The best of each objective is reached here, but not by one plan.
    assert measure(np.array([[200, 55.0], [208, 50]])) == pytest.approx(4)
    assert (measure(np.array([[200, 50.0]])), measure(NOTHING)) == (0, math.inf)
    assert quality(np.array([[0, 1.0], [1, 0]]))[0] == "hypervolume ratio"


@pytest.mark.parametrize("path", sorted(best_known_path("").parent.glob("*.csv")), ids=lambda path: path.stem)
def test_a_best_known_front_is_a_front_of_its_example(path):
    front = reference_front(None, path.stem)
    assert path.read_text().splitlines()[0].split(",") == reference_instance(None, path.stem).objectives
    assert len(pareto_front(front)) == len(front)


def test_an_exact_front_has_every_point_and_no_other():
    exact = np.array([[1, 29.714286], [2, 3]])
    assert is_exact(np.array([[2, 3], [1, 208 / 7]]), exact)
    assert not is_exact(exact[:1], exact)
    assert not is_exact(np.vstack([exact, [[3, 1]]]), exact)


def test_a_peer_is_credited_with_the_best_of_all_that_it_scored():
    evaluator = Evaluator(generate(products=6, tasks=8, stations=3, models=3))
    keys = np.random.default_rng(0).random((60, 2, evaluator.keys))
    values = np.concatenate([evaluator.score_keys(batch) for batch in keys])
    assert evaluator.evaluations == 120
    assert (evaluator.front() <= values[:, None] + 1e-9).all(axis=2).any(axis=1).all()
