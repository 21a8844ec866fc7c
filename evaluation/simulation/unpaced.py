"""The `unpaced` flow: a unit moves on when it is finished and there is room."""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import inline, kernel
from evaluation.simulation.draws import Failures, add_repairs
from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.totals import Totals


class Unpaced:
    """The line starts empty."""

    def __init__(self, line: SimulatedLine, buffer: Ints | None = None) -> None:
        self._crew = line.crew
        self._room = np.append(line.crew[1:] + (line.buffer if buffer is None else buffer)[:-1], 1)
        self._recent = np.zeros((max(self._room.max(), line.crew.max()), line.stations))
        self.lag = np.zeros(line.stations, np.int64)

    def advance(self, times: Floats, failures: Failures, totals: Totals) -> Floats:
        """Pass units with these `times`, `(units, stations)`. Returns the intervals at which they leave."""
        down = np.zeros(len(self._crew))
        add_repairs(failures, times, np.zeros(len(times)), down, totals.failures)
        left = self.departures(times)
        _account(times, self._crew, self._room, left, totals)
        totals.working[:] -= down / self._crew
        totals.down[:] += down / self._crew
        return np.diff(left[-len(times) - 1 :, -1])

    def departures(self, times: Floats) -> Floats:
        """`(earlier units + units, stations)`: when each leaves, from the last call's last departure."""
        kept = len(self._recent)
        left = np.empty((kept + len(times), len(self._crew)))
        left[:kept] = self._recent
        _depart(times, self._crew, self._room, left)
        self._recent = left[-kept:] - left[-1, -1]
        return left


@kernel
def _depart(times: Floats, crew: Ints, room: Ints, left: Floats) -> None:
    """A unit leaves after the one before it, and once the unit `room` ahead has left the next station."""
    kept, last = len(left) - len(times), len(crew) - 1
    for unit in range(kept, len(left)):
        time = -np.inf
        for station in range(last + 1):
            held = max(left[unit - 1, station], left[unit - room[station], min(station + 1, last)])
            time = max(max(time, left[unit - crew[station], station]) + times[unit - kept, station], held)
            left[unit, station] = time


@inline
def _arrival(left: Floats, unit: int, station: int) -> float:
    return left[unit, station - 1] if station else -np.inf


@kernel
def _account(times: Floats, crew: Ints, room: Ints, left: Floats, totals: Totals) -> None:
    kept, last = len(left) - len(times), len(crew) - 1
    share = 1.0 / crew
    for unit in range(kept, len(left)):
        for station in range(last + 1):
            free, time = left[unit - crew[station], station], times[unit - kept, station]
            start = max(free, _arrival(left, unit, station))
            held = left[unit, station] - (start + time)
            # At the last station, an operator who finishes out of turn only waits for the next unit.
            waits = held if 0 < station == last else 0.0
            totals.working[station] += time * share[station]
            totals.blocked[station] += (held - waits) * share[station]
            totals.starved[station] += (start - free + waits) * share[station]

    # Where paths tie, a gain on one alone is none. So a station counts for the lesser of its times on the
    # path that leans upstream and the one that leans downstream.
    tie = 1e-12 * abs(left[-1, last])
    paths = np.zeros((2, last + 1))
    for downstream in range(2):
        unit, station = len(left) - 1, last
        while unit >= kept:
            free, arrival = left[unit - crew[station], station], _arrival(left, unit, station)
            time, latest = times[unit - kept, station], left[unit, station] - tie
            is_held = station < last and left[unit - room[station], station + 1] >= latest
            if max(free, arrival) + time >= latest and not (downstream and is_held):
                paths[downstream, station] += time
                if arrival > free + (tie if downstream else -tie):
                    station -= 1
                else:
                    unit -= crew[station]
            elif is_held:
                unit, station = unit - room[station], station + 1
            else:
                unit -= 1
    for station in range(last + 1):
        totals.critical[station] += min(paths[0, station], paths[1, station])
