"""Random keys for paced plans: a key per unit, then for each balance a priority per task and a key per cut.

A cut's key shifts it from where it would split the work evenly. The shift is Cauchy distributed, so
random keys give nearly even stations, and yet every balance has keys. An open line has no cut keys:
its stations are filled in turn up to the takt.
"""

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.jit import argument, kernel
from operators.paced.layout import Layout
from operators.population import Genes
from operators.sequences import decode_sequences, encode_sequences

_TYPICAL_SHIFT = 0.05
"""In stations."""
_MOST_LEVELS = 48
_CUT_LEVELS = 15


class Keys:
    """Turns random keys into genes, and back."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._line = line = layout.line
        self._cuts = 0 if line.is_open else line.stations - 1
        work = line.times if line.per_model else (line.demand @ line.times)[None]
        # Skipped tasks get a sliver of work, so that a cut can fall on either side of them.
        work = work[: line.balances] + 1e-4 * line.rule_violation
        self._share = work / work.sum(axis=1, keepdims=True) * line.stations
        balance = [min(line.tasks, _MOST_LEVELS)] * line.tasks + [_CUT_LEVELS] * self._cuts
        self.levels: Ints = np.array([min(line.units, _MOST_LEVELS)] * line.units + balance * line.balances)

    def decode(self, keys: Floats) -> Genes:
        line = self._line
        sequence = self._layout.with_frozen(decode_sequences(keys[:, : line.units], self._layout.labels))
        if not line.tasks:
            return sequence
        rest = keys[:, line.units :].reshape(len(keys), line.balances, line.tasks + self._cuts)
        order = self._layout.order_by(rest[..., : line.tasks])
        if line.is_open:
            return self._layout.along(sequence, order, self._filled(order))
        cuts = np.arange(1, line.stations) + _TYPICAL_SHIFT * np.tan(np.pi * (rest[..., line.tasks :] - 0.5))
        stations = _count_below(argument(np.sort(cuts, axis=2), float), argument(self._middles(order), float))
        return self._layout.along(sequence, order, stations)

    def encode(self, genes: Genes) -> Floats:
        line = self._line
        sequence, order, station = self._layout.split(genes)
        if not line.tasks:
            return encode_sequences(sequence)
        parts = [self._layout.order_keys(order)]
        if not line.is_open:
            even = np.broadcast_to(np.arange(1.0, line.stations), (*order.shape[:2], self._cuts))
            before = _count_below(argument(np.sort(station, axis=2), float), argument(even - 0.5, float))
            share = self._share[np.arange(line.balances)[:, None], order]
            done = np.concatenate([np.zeros((*order.shape[:2], 1)), np.cumsum(share, axis=2)], axis=2)
            shift = np.take_along_axis(done, before, axis=2) - even
            parts.append(np.arctan(shift / _TYPICAL_SHIFT) / np.pi + 0.5)
        rest = np.concatenate(parts, axis=2).reshape(len(genes), len(self.levels) - line.units)
        return np.concatenate([encode_sequences(sequence), rest], axis=1)

    def _middles(self, order: Ints) -> Floats:
        """How much work, in stations, is done half-way through each position's task."""
        share = self._share[np.arange(self._line.balances)[:, None], order]
        return np.cumsum(share, axis=2) - share / 2

    def _filled(self, order: Ints) -> Ints:
        line = self._line
        mixed = line.demand @ line.times / line.units
        if line.per_model:
            needs = line.times[..., None] / min(line.load_limit, line.mixed_limit)
        else:
            needs = np.vstack([line.times / line.load_limit, mixed / line.mixed_limit]).T[None]
        return np.minimum(_fill(argument(order, np.int16), argument(needs, float)), line.stations - 1)


@kernel
def _count_below(marks: Floats, points: Floats) -> Genes:
    """For each point, how many marks lie below it. Both are `(plans, balances, any)` and ascending."""
    counts = np.empty(points.shape, np.int16)
    for plan in range(points.shape[0]):
        for balance in range(points.shape[1]):
            count = 0
            for point in range(points.shape[2]):
                while count < marks.shape[2] and marks[plan, balance, count] < points[plan, balance, point]:
                    count += 1
                counts[plan, balance, point] = count
    return counts


@kernel
def _fill(order: Genes, needs: Floats) -> Genes:
    """Each position's station. `needs` is `(balances, tasks, limits)`, as shares of each limit."""
    stations = np.empty(order.shape, np.int16)
    used = np.empty(needs.shape[2])
    for plan in range(order.shape[0]):
        for balance in range(order.shape[1]):
            station = 0
            used.fill(0.0)
            for position in range(order.shape[2]):
                task = order[plan, balance, position]
                fits = True
                for limit in range(len(used)):
                    fits = fits and used[limit] + needs[balance, task, limit] <= 1 + TOLERANCE
                if position and not fits:
                    station += 1
                    used.fill(0.0)
                for limit in range(len(used)):
                    used[limit] += needs[balance, task, limit]
                stations[plan, balance, position] = station
    return stations
