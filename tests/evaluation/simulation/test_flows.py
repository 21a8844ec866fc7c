"""The flows against the evaluator, and against each other where they must agree."""

import numpy as np
import pytest

from evaluation.kinds import line_for, parse_instance
from evaluation.paced import PacedInstance
from evaluation.simulation import replication
from evaluation.simulation.conveyor import first_overload
from evaluation.simulation.line import simulated_line
from evaluation.simulation.replication import Draw, replicate
from tests.combined_lines import line_and_plan
from tests.simulated_lines import mixed


def test_fixed_times_give_the_evaluators_overload_with_every_feature():
    met = set()
    for seed in range(90):
        data, plan = line_and_plan(seed, tasks=3 + seed % 7, units=1 + seed % 9)
        line = line_for(parse_instance(data))
        if "overload" not in line.applicable or not line.times.any():
            continue
        expected = line.assess(plan).objectives["overload"]
        simulated = simulated_line(line.instance, plan, "utility", cv=0)
        assert first_overload(simulated) == pytest.approx(expected, abs=1e-9), seed
        if expected:
            met |= data.keys() | {data.get("layout"), "crews" * bool(simulated.crew.max() > 1)}
    assert met >= {"crews", "two-sided", "previous", "changeover_time", "task_setup", "assignment"}


@pytest.mark.parametrize("flow", ["utility", "stop", "unpaced"])
def test_the_length_of_a_stretch_changes_nothing(flow, monkeypatch):
    data = mixed(1, parallel=True)
    line, draw = (
        simulated_line(PacedInstance.model_validate(data), data["current"], flow),
        Draw((1,), 50, 700),
    )
    assert line.crew.max() == 2
    whole = replicate(line, draw, 3000.0)
    monkeypatch.setattr(replication, "_STRETCH_UNITS", (3, 3))
    pieces = replicate(line, draw, 3000.0)
    assert (pieces.elapsed, pieces.shifts) == (pytest.approx(whole.elapsed), whole.shifts)
    untraced = [each.totals._replace(critical=np.zeros(4)) for each in (pieces, whole)]
    np.testing.assert_allclose(*untraced, atol=1e-6)


@pytest.mark.parametrize("flow", ["stop", "unpaced"])
def test_the_critical_path_is_what_a_quicker_station_gains(flow):
    data, draw = mixed(1, parallel=True, extras=False), Draw((1,), 0, 20_000)
    for station in data["stations"]:
        station.pop("mtbf", None), station.pop("mttr", None)
    line = simulated_line(PacedInstance.model_validate(data), data["current"], flow)
    before = replicate(line, draw, None)
    for station in range(line.stations):
        line = simulated_line(PacedInstance.model_validate(data), data["current"], flow)
        line.times.fixed[:, station] *= 1 - 1e-6
        line.times.scale[line.times.task // 2 == station] *= 1 - 1e-6
        gain = (before.elapsed - replicate(line, draw, None).elapsed) * 1e6
        assert gain == pytest.approx(before.totals.critical[station], abs=1e-3 * before.elapsed)
