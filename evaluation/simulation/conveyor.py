"""The two flows on a conveyor: `utility` and `stop`."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import helper, kernel
from evaluation.simulation.draws import Failures, add_repairs
from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.totals import Totals

_ROUNDING = 1e-7
"""Of a launch interval. An operator who is late by less calls nobody and stops nothing."""
_TICKS = 720_720_000
"""Positions within a launch interval. Stations' ends at the same one pass a unit on together."""


def _stand_for_repairs(work: Floats, failures: Failures, totals: Totals) -> Floats:
    """`(units,)`: the repairs in each launch interval. All work pauses for them, so they only add time."""
    lost, (down, count) = np.zeros(len(work)), np.zeros((2, work.shape[1]))
    add_repairs(failures, work, lost, down, count)
    totals.blocked[:] += down.sum() - down
    for total in (totals.down, totals.stop_time, totals.critical):
        total += down
    for total in (totals.failures, totals.line_stops):
        total += count
    return lost


class Utility:
    """A utility worker finishes what is left at a window's end. Operators begin at their station's start."""

    def __init__(self, line: SimulatedLine) -> None:
        self._line = line
        self._stands = np.zeros((line.stations, line.crew.max()))
        self._turn = np.zeros(line.stations, np.int64)
        self.lag = np.zeros(line.stations, np.int64)

    def ride(self, times: Floats, totals: Totals) -> Floats:
        """From `times`, `(units, places)`, to `(units, stations)`: the part that the station does itself."""
        line, work = self._line, np.empty((len(times), self._line.stations))
        _ride(times, line.interval, line.window, line.crew, self._stands, self._turn, work, totals)
        return work

    def advance(self, times: Floats, failures: Failures, totals: Totals) -> Floats:
        """Pass units with these `times`, `(units, places)`. Returns the intervals at which they leave."""
        return self._line.interval + _stand_for_repairs(self.ride(times, totals), failures, totals)


def first_overload(line: SimulatedLine) -> float:
    """The utility work of a first pass with fixed times, after the `previous` units."""
    table, flow, totals = line.first_pass, Utility(line), Totals.zeros(line.stations)
    times = table.fixed[table.sequence] + (table.changeover if len(table.changeover) else 0.0)
    flow.ride(times[: -line.units], Totals.zeros(line.stations))
    flow.ride(times[-line.units :], totals)
    return float(totals.utility_work.sum())


@kernel
def _ride(
    times: Floats,
    interval: float,
    window: Floats,
    crew: Ints,
    stands: Floats,
    turn: Ints,
    work: Floats,
    totals: Totals,
) -> None:
    sides, share = times.shape[1] // len(crew), 1.0 / crew
    for unit in range(len(times)):
        for station in range(len(crew)):
            start, longest = stands[station, turn[station]], 0.0
            for place in range(station * sides, (station + 1) * sides):
                unfinished = start + times[unit, place] - window[station]
                totals.utility_work[station] += max(unfinished, 0.0)
                totals.utility_calls[station] += unfinished > _ROUNDING * interval
                longest = max(longest, times[unit, place])
            work[unit, station] = own = min(longest, window[station] - start)
            lag = start + own - crew[station] * interval
            totals.working[station] += own * share[station]
            totals.starved[station] += max(-lag, 0.0) * share[station]
            stands[station, turn[station]] = max(lag, 0.0)
            turn[station] = turn[station] + 1 if turn[station] + 1 < crew[station] else 0


class _Belt(NamedTuple):
    """Border k is the end of station k - 1 and the start of station k.

    In each launch interval a unit crosses every border. A *moment* is when it happens at some of them.
    """

    border: Ints
    """`(stations + 1,)`: the borders, in the order of their moments."""
    first: Ints
    """`(moments + 1,)`: where each moment's borders begin."""
    travel: Floats
    """`(moments,)`: the conveyor's running time since the moment before."""
    entry: Ints
    """`(stations,)`, like those below: the moment at which a unit enters."""
    stay: Ints
    """How many intervals later it leaves."""
    crew: Ints
    rounding: float


class Stop:
    """The conveyor waits for an operator at a window's end. Stations adjoin, and the line starts full."""

    def __init__(self, line: SimulatedLine) -> None:
        ends = np.rint(np.append(0.0, line.window.cumsum()) / line.interval * _TICKS).astype(np.int64)
        lag, tick = np.divmod(np.append(0, np.maximum(np.diff(ends), 1).cumsum()), _TICKS)
        ticks, moment, counts = np.unique(tick, return_inverse=True, return_counts=True)
        self._belt = _Belt(
            moment.argsort(kind="stable"),
            np.append(0, counts.cumsum()),
            np.diff(ticks, prepend=ticks[-1] - _TICKS) / _TICKS * line.interval,
            moment[:-1],
            np.diff(lag),
            line.crew,
            _ROUNDING * line.interval,
        )
        self._recent = np.zeros((max(self._belt.stay.max(), line.crew.max()), line.stations))
        self.lag = lag[:-1]
        """How many units each station is behind the first."""

    def advance(self, times: Floats, failures: Failures, totals: Totals) -> Floats:
        """Run an interval for each row of `times`, `(intervals, stations)`. Returns how long each takes."""
        kept, clock = len(self._recent), np.empty(len(times))
        done = np.empty((kept + len(times), times.shape[1]))
        done[:kept] = self._recent
        _convey(times, self._belt, done, clock, totals)
        self._recent = done[-kept:] - clock[-1]
        return np.diff(clock, prepend=0.0) + _stand_for_repairs(times, failures, totals)


@kernel
def _convey(times: Floats, belt: _Belt, done: Floats, clock: Floats, totals: Totals) -> None:
    """`done` gets the time at which each unit is finished, and `clock` the end of each interval."""
    kept, stations, moments = len(done) - len(times), len(belt.crew), len(belt.travel)
    cause, was_late = np.empty((len(times), moments), np.int16), np.empty(times.shape, np.bool_)
    now, share = 0.0, 1.0 / belt.crew
    for row in range(len(times)):
        for moment in range(moments):
            now += belt.travel[moment]
            until, slowest, is_tie = now, -1, False
            for at in range(belt.first[moment], belt.first[moment + 1]):
                station = belt.border[at] - 1
                if station >= 0:
                    end = done[kept + row - belt.stay[station], station]
                    if end > until + belt.rounding:
                        until, slowest, is_tie = end, station, False
                    elif end > until - belt.rounding:
                        is_tie = True
            cause[row, moment] = -1 if is_tie else slowest
            if slowest >= 0:
                totals.line_stops[slowest] += 1
                totals.stop_time[slowest] += until - now
                for station in range(stations):
                    newest = kept + row - (belt.entry[station] >= moment)
                    for unit in range(newest + 1 - belt.crew[station], newest + 1):
                        idle = max(until - max(now, done[unit, station]), 0.0) * share[station]
                        totals.blocked[station] += idle
                        totals.starved[station] -= idle
                now = until
            for at in range(belt.first[moment], belt.first[moment + 1]):
                station = belt.border[at]
                if station < stations:
                    free = done[kept + row - belt.crew[station], station]
                    was_late[row, station] = free > now + belt.rounding
                    done[kept + row, station] = max(now, free) + times[row, station]
                    totals.working[station] += times[row, station] * share[station]
                    totals.starved[station] += max(now - free, 0.0) * share[station]
        clock[row] = now

    _trace(times, belt, cause, was_late, totals.critical)


@helper
def _trace(times: Floats, belt: _Belt, cause: Ints, was_late: Flags, critical: Floats) -> None:
    """The critical path runs back along the conveyor, and from each stop through the work that caused it."""
    row, moment = len(times) - 1, len(belt.travel) - 1
    while row >= 0:
        station = cause[row, moment]
        if station >= 0:
            row -= belt.stay[station]
            moment = belt.entry[station]
            while row >= 0:
                critical[station] += times[row, station]
                if not was_late[row, station]:
                    break
                row -= belt.crew[station]
        elif moment:
            moment -= 1
        else:
            row, moment = row - 1, len(belt.travel) - 1
