"""One replication: a warm-up that is dropped, then the units that are measured. It works in stretches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from threading import Event
from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.simulation.conveyor import Stop, Utility
from evaluation.simulation.draws import Failures, add_repairs, draw_times
from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.totals import Totals
from evaluation.simulation.unpaced import Unpaced

_STRETCH_CELLS, _STRETCH_UNITS = 2**19, (2**10, 2**15)
"""Memory is that of one stretch. A long one lets the critical path, which is traced in each, settle."""


class Draw(NamedTuple):
    """Which random numbers a replication uses, and for how many units."""

    seed: tuple[int, ...]
    warm_up: int
    units: int


class Replication(NamedTuple):
    """What the measured units gave."""

    elapsed: float
    spans: Floats
    """`(stations,)`: the time in which each handled them."""
    totals: Totals | None = None
    shifts: tuple[tuple[int, int], ...] = ()
    """Each number of units, and how many shifts finished so many."""


class _Source:
    """The random times and failures of one replication."""

    def __init__(self, line: SimulatedLine, seed: tuple[int, ...], lag: Ints, ended: Event | None) -> None:
        words = np.random.SeedSequence(seed).generate_state(1 + line.stations, np.uint64)
        self._line, self._ended = line, ended
        self._key = words[0]
        passes, self._position = np.divmod(-lag.repeat(line.places // line.stations), line.units)
        self._passed = passes * line.units
        failing = np.flatnonzero(np.isfinite(line.mtbf))
        streams, mtbf = words[1:][failing], line.mtbf[failing]
        life = -np.log((streams + 1.0) * 2.0**-64) * mtbf
        self.failures = Failures(failing, mtbf, line.mttr[failing], life, streams.astype(np.uint64))

    def stretches(self, units: int, sides_apart: bool = False) -> Iterator[Floats]:
        """The next units' times: `(units, stations)`, or with `sides_apart` `(units, places)`."""
        line = self._line
        most = int(np.clip(_STRETCH_CELLS // line.places, *_STRETCH_UNITS))
        for first in range(0, units, most):
            if self._ended is not None and self._ended.is_set():
                raise CancelledError
            times = np.empty((min(most, units - first), line.places))
            draw_times(line.times, self._key, self._position, self._passed, times)
            is_whole = sides_apart or line.places == line.stations
            yield times if is_whole else np.maximum(times[:, ::2], times[:, 1::2])


class _Shifts:
    """Counts the units of each shift that begins during the measured units.

    The last of them is run to its end. Leaving it out would drop a bad shift more often than a good one.
    """

    def __init__(self, length: float, offset: float) -> None:
        self._length, self._clock = length, offset
        self._shift = self._units = 0
        self.first = self.last = np.inf
        self.counts: Counter[int] = Counter()

    @property
    def now(self) -> int:
        """The shift in which the latest unit left."""
        return self._shift

    def add(self, intervals: Floats) -> None:
        exits = self._clock + intervals.cumsum()
        later = (exits // self._length).astype(np.int64)
        starts = np.append(0, np.flatnonzero(np.diff(later, prepend=0)))
        shifts, units = self._shift + np.append(0, later[starts[1:]]), np.diff(starts, append=len(exits))
        units[0] += self._units
        self.counts.update(units[:-1][(self.first <= shifts[:-1]) & (shifts[:-1] <= self.last)].tolist())
        self._clock = exits[-1] - later[-1] * self._length
        self._shift, self._units = int(shifts[-1]), int(units[-1])

    def whole(self) -> tuple[tuple[int, int], ...]:
        """With the shifts in which no unit left."""
        empty = Counter({0: int(self.last - self.first + 1) - self.counts.total()})
        return tuple(sorted((self.counts + empty).items()))


def replicate(
    line: SimulatedLine, draw: Draw, shift: float | None, ended: Event | None = None
) -> Replication:
    """`shift` is its length in the line's unit of time, if shifts are to be counted."""
    flow: Utility | Stop | Unpaced
    flow = Utility(line) if line.flow == "utility" else Stop(line) if line.flow == "stop" else Unpaced(line)
    source = _Source(line, draw.seed, flow.lag, ended)
    # An odd offset keeps a steady line's units off the shifts' ends, where rounding would decide.
    shifts = _Shifts(shift or np.inf, line.least_cycle / np.pi)

    def run(units: int) -> tuple[float, Totals]:
        elapsed, totals = 0.0, Totals.zeros(line.stations)
        for times in source.stretches(units, sides_apart=line.flow == "utility"):
            intervals = flow.advance(times, source.failures, totals)
            elapsed += float(intervals.sum())
            if shift:
                shifts.add(intervals)
        return elapsed, totals

    run(draw.warm_up)
    shifts.first = shifts.now + 1
    elapsed, totals = run(draw.units)
    shifts.last = shifts.now
    while shift and shifts.now == shifts.last:
        run(int(shift / line.least_cycle / 4) + 1)
    return Replication(elapsed, totals.span, totals, shifts.whole() if shift else ())


def replicate_with_buffers(
    line: SimulatedLine, buffers: Sequence[Ints], draw: Draw, ended: Event | None = None
) -> list[Replication]:
    """The times alone of an unpaced line with each set of buffers. They share one drawing."""
    flows, spans = [Unpaced(line, each) for each in buffers], np.zeros((len(buffers), line.stations))
    source = _Source(line, draw.seed, flows[0].lag, ended)
    for units in (draw.warm_up, draw.units):
        spans[:] = 0
        for times in source.stretches(units):
            add_repairs(source.failures, times, np.zeros(len(times)), *np.zeros((2, line.stations)))
            for span, flow in zip(spans, flows, strict=True):
                left = flow.departures(times)
                span += left[-1] - left[-len(times) - 1]
    return [Replication(float(span[-1]), span) for span in spans]
