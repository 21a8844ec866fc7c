"""Task times have the gamma distribution, and belong to a unit and a task whatever the plan."""

import numpy as np
import pytest
from scipy import stats

from evaluation.paced import PacedInstance
from evaluation.simulation.draws import draw_times
from evaluation.simulation.line import simulated_line
from tests.simulated_lines import mixed, serial


def drawn(instance, units, **changes):
    line = simulated_line(instance, instance.current.model_dump(exclude_none=True) | changes, "unpaced")
    times = np.empty((units, line.places))
    draw_times(line.times, np.uint64(7), *np.zeros((2, line.places), np.int64), times)
    return times, np.resize(line.times.sequence, units)


@pytest.mark.parametrize("cv", [0.001, 0.1, 0.5, 1, 2.5])
def test_times_are_independent_gammas(cv):
    times, _ = drawn(serial([40, 40], cv), 200_000)
    levels = stats.gamma(cv**-2, scale=40 * cv**2).cdf(times)
    edges = np.array([0, 1e-4, 1e-3, *np.linspace(0.01, 0.99, 50), 1 - 1e-3, 1 - 1e-4, 1])
    assert stats.chisquare(np.histogram(levels, edges)[0], levels.size * np.diff(edges)).pvalue > 1e-3
    others = np.corrcoef([levels[1:, 0], levels[:-1, 0], levels[1:, 1]])[0, 1:]
    assert np.abs(others).max() < 4 / len(times) ** 0.5


def test_another_balance_and_sequence_meet_the_same_times():
    instance = PacedInstance.model_validate(mixed(3, extras=False))
    tasks = [task.name for task in instance.tasks]
    other = {"sequence": sorted(instance.current.sequence), "balance": [tasks[:5], [], tasks[5:6], tasks[6:]]}
    (times, models), (moved, resorted) = drawn(instance, 70), drawn(instance, 70, **other)
    assert len(set(times.sum(axis=1))) == 70
    for model in range(3):
        assert times[models == model].sum(axis=1) == pytest.approx(moved[resorted == model].sum(axis=1))
