"""The flow model: from loads and sequences to unit times and the operators' movement."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints, without_noise
from evaluation.paced.loads import Loads, PacedPlans

__all__ = ["Operation", "PacedPlans", "earlier_turn"]

_LONG, _VERY_LONG = 100, 3000
"""In units."""


class _Totals(NamedTuple):
    """`(plans, places)` each."""

    overload: Floats
    idle: Floats
    carry: Floats


def earlier_turn(position: Any, crew: Any, units: int, cyclic: bool) -> Any:
    """The position of the same operator's unit before this one; negative if there is none."""
    earlier = position - crew
    return earlier + (earlier < 0) * ((units - 1 - earlier) // crew * crew) if cyclic else earlier


class Operation(Loads):
    """All that the objectives share for a batch of plans. Each quantity is worked out when first asked for.

    Operator k of n takes units k, k + n and so on, with n times the launch interval and the window. The two
    operators of a two-sided station return together, when the later is done.
    """

    @cached_property
    def window(self) -> Floats:
        """`(places,)`"""
        return self.by_place(self.line.window)

    @cached_property
    def launched(self) -> Ints:
        """`(units, plans)`: the sequences, position first."""
        return np.ascontiguousarray(self.plans.sequence.T, dtype=np.intp)

    @cached_property
    def pairs(self) -> Ints:
        """`(pairs, plans)`: each neighbour pair as `from * models + to`. They end at the last unit."""
        line = self.line
        before = self.launched[np.arange(-1, line.units - 1)]
        if len(line.day.previous):
            before[0] = line.day.previous[-1]
        pairs = before * line.models + self.launched
        return pairs if line.cyclic or len(line.day.previous) else pairs[1:]

    @cached_property
    def orders(self) -> Ints:
        """`(plans, units)`: the order at each position, as its number in the instance's `orders`."""
        return self.line.day.orders_of(self.plans.sequence)

    @cached_property
    def unit_time(self) -> Floats:
        """`(units, plans, places)`"""
        return np.array(list(self._today(self._unit_times(self.full_load))))

    @cached_property
    def busy(self) -> Floats:
        """`(plans, places)`: the unit times added up."""
        if self.line.changeover_time is None:
            return self._mixed(self.full_load) * self.line.units
        return reduce(np.add, self._today(self._unit_times(self.full_load)))

    @cached_property
    def total_idle(self) -> Floats:
        """`(plans, places)`: `idle` added up, without holding a table for every unit."""
        if self._compiled_totals:
            idle = self._compiled_totals.idle
        else:
            idle = -reduce(np.add, (np.minimum(lag, 0.0) for _, _, lag in self._today(self._ride())))
        return without_noise(idle, self.line.launch_interval) * self.used

    @cached_property
    def utility(self) -> tuple[Floats, Floats]:
        """`(plans, places)` each: all unfinished work, and where the operators are left in the end.

        The second is added up over parallel operators, and stands once, on the left, for a two-sided station.
        """
        if self._compiled_totals:
            overload, _, carry = self._compiled_totals
        else:
            overload = np.zeros((self.count, self.places))
            carry = overload.copy()
            for _, unfinished, _ in self._today(self._ride(carry)):
                overload += unfinished
        overload, carry = (without_noise(each, self.line.launch_interval) for each in (overload, carry))
        return overload, carry * (np.arange(self.places) % self.line.sides == 0)

    @cached_property
    def start(self) -> Floats:
        """`(units + 1, plans, places)`: how far in the operator meets each unit; then `utility[1]`."""
        return np.array([*(start for start, _, _ in self._today(self._ride())), self.utility[1]])

    @cached_property
    def entry(self) -> Floats:
        """`(plans, places)`: where the operator meets today's first unit, after those in `previous`."""
        return next(self._today(self._ride()))[0]

    @cached_property
    def unfinished(self) -> Floats:
        """`(units, plans, places)`: work left over when the unit leaves the station."""
        return np.array([unfinished for _, unfinished, _ in self._today(self._ride())])

    @cached_property
    def end(self) -> Floats:
        """`(units, plans, places)`: where the operator leaves each unit."""
        return np.minimum(self.start[:-1] + self.unit_time, self.crew * self.window)

    @cached_property
    def idle(self) -> Floats:
        """`(units, plans, places)`: the wait after each unit."""
        return np.maximum(self.crew * self.line.launch_interval - self.end, 0.0) * self.used

    @cached_property
    def _passing(self) -> Ints:
        """`(previous + units, plans)`: every model that the operators meet."""
        return np.vstack([self.line.day.previous[:, None].repeat(self.count, axis=1), self.launched])

    def _today(self, by_unit: Iterator[Any]) -> Iterator[Any]:
        return islice(by_unit, len(self.line.day.previous), None)

    def _unit_times(self, load: Floats) -> Iterator[Floats]:
        """For each of `_passing`, `(plans, places)`: its model's `load` and the changeover time before it."""
        line, models, plans = self.line, self._passing, np.arange(self.count)
        by_row = load.reshape(len(load) * self.count, self.places)
        if line.changeover_time is not None:
            by_pair = self.by_place(line.changeover_time).reshape(self.places, -1).T.copy()
            crew = self.crew.astype(np.intp) if line.has_crews else 1
        for position, rows in enumerate(models * self.count + plans):
            time = by_row.take(rows, axis=0)
            if line.changeover_time is not None:
                earlier = earlier_turn(position, crew, line.units, line.cyclic)
                if line.has_crews:
                    pairs = (
                        models[np.maximum(earlier, 0), plans[:, None]] * line.models
                        + models[position, :, None]
                    )
                    time += by_pair[pairs, np.arange(self.places)] * (self.used & (earlier >= 0))
                elif earlier >= 0:
                    time += by_pair.take(models[earlier] * line.models + models[position], axis=0) * self.used
            yield time

    def _drifts(self) -> tuple[Floats, Floats]:
        """Loads `(models, plans, places)` and windows `(plans, places)`, less the operator's interval."""
        interval = self.line.launch_interval
        return self.full_load - self.crew * interval, self.crew * (self.window - interval)

    def _ride(self, carry: Floats | None = None) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each of `_passing`: where it is met, its unfinished work, and its end less the interval.

        In the end `carry` is set to where the operators are left.
        """
        line, (drifts, furthest) = self.line, self._drifts()
        start = entrance = np.zeros((self.count, self.places))
        if line.has_crews:
            crew, cells = self.crew.astype(np.intp), np.indices(start.shape)
            stands = np.zeros((crew.max(), *start.shape))
        for position, drift in enumerate(self._unit_times(drifts)):
            drift += start
            lag = np.minimum(drift, furthest)
            drift -= lag
            yield start, drift, lag
            start = np.maximum(lag, entrance)
            if line.two_sided:
                start = np.maximum(start[:, ::2], start[:, 1::2]).repeat(2, axis=1)
            if line.has_crews:
                stands[position % crew, *cells] = start
                start = stands[(position + 1) % crew, *cells]
        if carry is not None:
            carry[:] = stands.sum(axis=0) if line.has_crews else start

    @cached_property
    def _compiled_totals(self) -> _Totals | None:
        """For a long sequence. Loading a kernel takes longer than scoring one day's plan without it."""
        line = self.line
        if line.units < (_LONG if self.count > 1 else _VERY_LONG) or line.changeover_time is not None:
            return None
        from evaluation.paced.long_sequences import ride

        totals = np.zeros((3, self.count, self.places))
        drifts, furthest = map(np.ascontiguousarray, self._drifts())
        sequences, crews = np.array(self._passing.T, np.int16, order="C"), self.crew.astype(np.int64)
        ride(sequences, len(line.day.previous), drifts, furthest, crews, line.two_sided, *totals)
        return _Totals(*totals)
