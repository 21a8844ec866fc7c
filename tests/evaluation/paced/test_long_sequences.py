from random import Random

import numpy as np
import pytest

from evaluation.kinds import line_for, parse_instance
from evaluation.paced import long_sequences, operation
from tests.combined_lines import applicable, random_line, random_plan


def totals(line, batch):
    run = line.operate(batch)
    return np.array([*run.utility, run.total_idle])


def test_the_kernel_moves_the_operators_as_numpy_does_to_the_last_bit(monkeypatch):
    rides, ride, seen = [], long_sequences.ride, set()
    monkeypatch.setattr(long_sequences, "ride", lambda *arguments: rides.append(ride(*arguments)))
    for seed in range(60):
        data, rng = random_line(seed, tasks=8, units=11), Random(seed)
        if "overload" not in applicable(data):
            continue
        pace = (data.get("launch_interval") or data["takt"]) / 1.07
        line = line_for(parse_instance(data | {"changeover_time": None, "launch_interval": pace}))
        batch = line.read_plans([random_plan(data, rng) for _ in range(4)])
        expected = totals(line, batch)
        assert not rides
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(operation, "_LONG", 1)
            np.testing.assert_array_equal(totals(line, batch), expected)
        rides.pop()
        features = {"sides": line.two_sided, "crews": line.has_crews, "previous": len(line.day.previous)}
        seen |= {name for name, has in features.items() if has and expected.any(axis=(1, 2)).all()}
    assert seen == {"sides", "crews", "previous"}
