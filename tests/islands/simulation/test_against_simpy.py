"""The simulator against an independent model, on mixed-model lines."""

import numpy as np
import pytest

from evaluation.paced import PacedInstance
from islands import simulate
from tests.simpy_line import simpy_line
from tests.simulated_lines import mixed

BATCHES, UNITS = 14, 210
TALLIES = {
    "utility": ("working", "down", "line_stops", "utility_calls", "utility_work"),
    "stop": ("working", "down", "line_stops"),
    "unpaced": ("working", "down", "blocked"),
}


def deviations(data, flow, batches=BATCHES):
    """By figure: the gap between the two, in standard errors of SimPy's estimate."""
    model = simpy_line(data, flow, seed=1)
    model.run(UNITS)
    rates, tallies = zip(*(model.run(UNITS) for _ in range(batches)), strict=True)
    weights = 1 / np.array(rates)
    result = simulate(PacedInstance.model_validate(data), flow=flow, precision=0.002, backend="inline")
    shift = result.hour * result.shift_hours

    def gap(ours, theirs):
        residuals = (np.array(theirs) - ours) * weights / weights.mean()
        # A tally that SimPy never met has no spread; the floor is one event in the whole run.
        return residuals.mean() / (residuals.std(ddof=1) / batches**0.5 + 1 / (weights.sum() * UNITS))

    gaps = {"rate": gap(result.plan.rate, rates)}
    for number, station in enumerate(result.plan.stations):
        for field in TALLIES[flow]:
            ours = getattr(station, field) / (1 if field in ("working", "down", "blocked") else shift)
            gaps[station.name, field] = gap(ours, [each[number][field] for each in tallies])
    return gaps


@pytest.mark.parametrize("flow", TALLIES)
@pytest.mark.parametrize(("seed", "feature"), [(1, "parallel"), (2, "workers")])
def test_every_figure_agrees(flow, seed, feature):
    gaps = deviations(mixed(seed, **{feature: True}), flow)
    assert max(map(abs, gaps.values())) < 4, gaps
