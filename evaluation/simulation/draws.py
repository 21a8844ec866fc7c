"""Random task times and repairs.

A task's time depends only on the replication, the task, and which unit of its model this is. So plans with
other stations or another sequence meet the same times: these are the common random numbers.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evaluation.arrays import Floats, Ints
from evaluation.jit import helper, inline, kernel

_STEP = np.uint64(0x9E3779B97F4A7C15)
_DRAWS_APART = 61
"""How far apart two task times start in the stream. One needs more numbers with a chance below 1e-20."""

_LAYERS, _TAIL, _AREA = 256, 3.6541528853610088, 4.92867323399e-3


def _ziggurat() -> Floats:
    """`(layers + 1,)`: the widths of boxes of equal area that cover a normal curve (Marsaglia and Tsang)."""
    widths = [_AREA / math.exp(-0.5 * _TAIL**2), _TAIL]
    while len(widths) < _LAYERS:
        widths.append(math.sqrt(-2 * math.log(_AREA / widths[-1] + math.exp(-0.5 * widths[-1] ** 2))))
    return np.array([*widths, 0.0]).round(13)


_WIDTH = _ziggurat()


class TaskTimes(NamedTuple):
    """What a unit takes at each place. A *gamma* is one model's varying task; they are sorted by place."""

    sequence: Ints
    """`(positions,)`: the model."""
    rank: Ints
    """`(positions,)`: the unit's place when a pass is sorted by model."""
    fixed: Floats
    """`(models, places)`: setups, and the tasks that do not vary."""
    changeover: Floats
    """`(positions, places)`, or no rows."""
    first: Ints
    """`(models * places + 1,)`: where the gammas of each model and place begin."""
    task: Ints
    """`(gammas,)`, like those below."""
    shape: Floats
    scale: Floats
    slope: Floats
    """`gamma_slope` of the shape."""


class Failures(NamedTuple):
    """The stations that can fail, and their state. Each is `(failing stations,)`."""

    station: Ints
    mtbf: Floats
    mttr: Floats
    life: Floats
    """Working time until the next failure."""
    stream: NDArray[np.uint64]


def gamma_slope(shape: Floats) -> Floats:
    """The factor on the normal number in Marsaglia and Tsang's method."""
    return 1 / np.sqrt(9 * (shape + (shape < 1)) - 3)


@inline
def _scrambled(counter: Any) -> Any:
    """64 random bits from a counter that rises by `_STEP`: David Stafford's first mixer."""
    counter = (counter ^ (counter >> np.uint64(31))) * np.uint64(0x7FB5D329728EA185)
    counter = (counter ^ (counter >> np.uint64(27))) * np.uint64(0x81DADEF4BC2DD44D)
    return counter ^ (counter >> np.uint64(33))


@inline
def _uniform(counter: Any) -> float:
    """Strictly between 0 and 1."""
    return float((np.int64(_scrambled(counter) >> np.uint64(12)) + 0.5) * 2.0**-52)


@inline
def _candidate(counter: Any) -> tuple[Any, Any, Any]:
    """From one draw: a layer of the ziggurat, a point across it, and a uniform number."""
    bits = np.int64(_scrambled(counter))
    layer = bits & (_LAYERS - 1)
    return layer, (bits >> 32) * 2.0**-31 * _WIDTH[layer], (((bits >> 8) & 0xFFFFFF) + 0.5) * 2.0**-24


@helper
def _gamma_in_full(counter: Any, level: float, slope: float) -> float:
    """Marsaglia and Tsang's rejection method, where `level` is the shape less a third."""
    while True:
        layer, normal, chance = _candidate(counter)
        counter += _STEP
        if abs(normal) >= _WIDTH[layer + 1]:
            if layer == 0:
                while True:
                    beyond = -math.log(_uniform(counter)) / _TAIL
                    height = -math.log(_uniform(counter + _STEP))
                    counter += _STEP + _STEP
                    if 2 * height > beyond * beyond:
                        break
                normal = math.copysign(_TAIL + beyond, normal)
            else:
                low, high = math.exp(-0.5 * _WIDTH[layer] ** 2), math.exp(-0.5 * _WIDTH[layer + 1] ** 2)
                height = low + _uniform(counter) * (high - low)
                counter += _STEP
                if height >= math.exp(-0.5 * normal * normal):
                    continue
        rise = slope * normal
        if rise > -1 and math.log(chance) < 3 * level * (math.log1p(rise) - rise + rise**2 / 2 - rise**3 / 3):
            return level * (1 + rise) ** 3


@inline
def _gamma(counter: Any, shape: float, slope: float) -> float:
    if shape < 1:
        return _gamma_in_full(counter + _STEP, shape + 2 / 3, slope) * _uniform(counter) ** (1 / shape)
    layer, normal, chance = _candidate(counter)
    level, root = shape - 1 / 3, 1 + slope * normal
    square = (root - 1) * (root - 1)
    # A bound on the logarithm's remainder accepts nearly every candidate without computing it.
    if abs(normal) < _WIDTH[layer + 1] and (1 - chance) * min(root, 1.0) > 0.75 * level * square * square:
        return level * root * root * root
    return _gamma_in_full(counter, level, slope)


@kernel
def draw_times(table: TaskTimes, key: Any, position: Ints, passed: Ints, times: Floats) -> None:
    """Fill `times`, `(units, places)`, with each place's next units.

    `position` and `passed`, `(places,)` each, say where it is in the sequence and how many units the earlier
    passes had. They move on.
    """
    places, positions = times.shape[1], len(table.sequence)
    for row in range(len(times)):
        for place in range(places):
            at = position[place]
            model = table.sequence[at]
            time = table.fixed[model, place]
            if len(table.changeover):
                time += table.changeover[at, place]
            unit = np.uint64(passed[place] + table.rank[at])
            start = _scrambled(key + unit * _STEP)
            for gamma in range(table.first[model * places + place], table.first[model * places + place + 1]):
                counter = start + np.uint64(table.task[gamma] * _DRAWS_APART) * _STEP
                time += table.scale[gamma] * _gamma(counter, table.shape[gamma], table.slope[gamma])
            times[row, place] = time
            position[place] = at + 1
            if at + 1 == positions:
                position[place] = 0
                passed[place] += positions


@kernel
def add_repairs(failures: Failures, work: Floats, lost: Floats, down: Floats, count: Floats) -> None:
    """Add each repair to its cell of `work`, `(units, stations)`, and to its unit's `lost`.

    `down` and `count`, `(stations,)` each, gain the repairs' time and number.
    """
    for row in range(len(work)):
        for each in range(len(failures.station)):
            station = failures.station[each]
            failures.life[each] -= work[row, station]
            while failures.life[each] < 0:
                failures.stream[each] += _STEP + _STEP
                repair = -math.log(_uniform(failures.stream[each])) * failures.mttr[each]
                failures.life[each] -= math.log(_uniform(failures.stream[each] + _STEP)) * failures.mtbf[each]
                work[row, station] += repair
                lost[row] += repair
                down[station] += repair
                count[station] += 1
