"""How long to simulate: rounds of fresh replications, ever longer, until the rate is precise."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.replication import Draw, replicate, replicate_with_buffers
from islands.simulation.pool import Pool
from islands.simulation.sample import Sample
from islands.simulation.settings import SimulationSettings

REPLICATIONS = 32
_STEADY_REPLICATIONS = 4
"""Without chance they differ only in their warm-up, which shows any cycle of the line's own."""
_LEAST_UNITS = 2_000
_LEAST_FILLS = 20
"""A replication passes at least so many times the units that the line holds."""
_LEAST_FAILURES = 8
"""In a replication. Too few would make the interval too narrow."""
_SHIFTS, _SHIFTS_FOR_TARGET = 4, 32
_SHIFT_EFFORT, _MOST_EFFORT = 3e8, 1e10
"""Effort is units times `SimulatedLine.effort`. The second is about a minute of one core."""
_GROWTH = (2.0, 50.0)


def least_units(line: SimulatedLine) -> float:
    """What a replication needs to forget its start, and to meet the failures that matter."""
    failures = line.work / line.mtbf * (line.mttr / line.mtbf > 1e-6)
    # So many units skew the total repair time as little as `_LEAST_FAILURES` failures of one station do.
    second, third = failures @ line.mttr**2, failures @ line.mttr**3
    rare = _LEAST_FAILURES * (third / second) ** 2 / second if second else 0.0
    return max(_LEAST_UNITS, _LEAST_FILLS * line.capacity, float(rare))


def whole_passes(line: SimulatedLine, units: float) -> int:
    """Rounded up, so that every model counts by its demand and every parallel operator alike."""
    turns = math.lcm(line.units, *line.crew.tolist())
    step = turns if turns <= 4 * units else line.units
    return math.ceil(units / step) * step


def measure(
    lines: Sequence[SimulatedLine],
    settings: SimulationSettings,
    pool: Pool,
    stage: str,
    stream: int,
    shift: float | None = None,
    rates_only: bool = False,
) -> list[Sample]:
    """All lines meet the same random numbers. Calls with another `stream` meet independent ones.

    `rates_only` is for lines that differ only in their buffers, which can then share the drawing.
    """
    count = REPLICATIONS if any(line.is_random for line in lines) else _STEADY_REPLICATIONS
    effort = count * max(line.effort for line in lines)
    most = settings.max_units / count if settings.max_units else _MOST_EFFORT / effort
    units = max(map(least_units, lines)) * REPLICATIONS / count
    per_shift = (shift or 0) / min(line.least_cycle for line in lines)
    if settings.target or _SHIFTS * per_shift * effort <= _SHIFT_EFFORT:
        wanted = (_SHIFTS_FOR_TARGET if settings.target else _SHIFTS) * per_shift
        units = max(units, wanted) if _SHIFTS * per_shift <= most else units
    number = 0
    while True:
        units, number = min(units, most), number + 1
        counted = shift if _SHIFTS * per_shift <= units else None
        sizes = [whole_passes(line, units) for line in lines]
        warm_up = max(sizes) // 4
        warm_ups = [
            warm_up + (0 if count == REPLICATIONS else each * lines[0].units) for each in range(count)
        ]
        draws = [
            Draw((settings.seed, stream, number, each), warm_ups[each], sizes[0]) for each in range(count)
        ]
        title = f"{stage}, round {number}: {count * max(sizes):,} units"
        if rates_only:
            shared = partial(replicate_with_buffers, lines[0], [line.buffer for line in lines])
            by_draw = pool.map([partial(shared, draw) for draw in draws], title)
            done = [each[at] for at in range(len(lines)) for each in by_draw]
        else:
            sized = [
                (line, draw._replace(units=size))
                for line, size in zip(lines, sizes, strict=True)
                for draw in draws
            ]
            done = pool.map([partial(replicate, line, draw, counted) for line, draw in sized], title)
        samples = [
            Sample(line, size, warm_up, done[at * count : (at + 1) * count])
            for at, (line, size) in enumerate(zip(lines, sizes, strict=True))
        ]
        shortfall = max(sample.shortfall(settings.precision) for sample in samples)
        if shortfall <= 1 or units >= most:
            return samples
        # Aiming past the mark makes the next round the last, whatever variance it happens to show.
        units = max(sizes) * float(np.clip(1.7 * shortfall, *_GROWTH))
