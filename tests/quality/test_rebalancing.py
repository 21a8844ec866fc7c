import pytest

from benchmarks.combined_cases import numbered, to_rebalance
from evaluation.exact.solve import solve_exact
from tests.quality.families import searched


@pytest.mark.parametrize("layout", ["straight", "u", "two-sided"])
@pytest.mark.parametrize(("tasks", "change"), [(25, 0.85), (30, 1.2)])
def test_the_fewest_moves_are_the_proven_ones_however_they_are_asked_for(layout, tasks, change):
    line = to_rebalance(tasks, 100 + tasks, layout, change)
    proof = solve_exact(line)
    front = sorted(proof.values.tolist())
    (stations, moves), *_ = front
    assert proof.status == "optimal" and moves > 0
    assert sorted(searched(line).tolist()) == front
    assert searched(line.changed(ranked=True)).tolist() == [[stations, moves]]
    fixed = line.changed(stations=numbered(int(stations)), objectives=["moved_tasks"])
    assert searched(fixed).tolist() == [[moves]]
