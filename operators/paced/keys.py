"""Random keys for paced plans: a key per unit, then for each balance a priority per task and a key per cut.

A cut's key shifts it from where it would split the work evenly among the stops. The shift is Cauchy
distributed, so random keys give nearly even stations, and yet every balance has keys. An open line with a
takt has no cut keys: its stations are filled in turn. A two-sided line also has a key for each task's side.
With workers each place has a key too, whose upper half names one; the lower leaves the choice to `Staffing`.
"""

from functools import cached_property

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.jit import argument, kernel
from evaluation.paced.tables import EITHER
from operators.orders import Lists, make_lists
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.population import Genes
from operators.sequences import decode_sequences, encode_sequences


class Keys:
    """Turns random keys into genes, and back."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._line = line = layout.line
        self._fills = line.is_open and not line.instance.finds_takt
        self._stations = line.stations
        if line.is_open and not self._fills:
            self._stations = min(line.stations, max(1, (line.instance.max_operators or 1) // line.sides))
        stops = self._stations * (1 + line.u_shaped)
        self._cuts = 0 if self._fills else max(stops - 1, 0)
        work = line.times if line.per_model else (line.demand @ line.times)[None]
        # Skipped tasks get a sliver of work, so that a cut can fall on either side of them.
        work = work[: line.balances] + 1e-4 * line.rule_violation
        self._share = work / work.sum(axis=1, keepdims=True) * stops
        self._waits_for = make_lists(line.predecessors if line.two_sided else [[]] * line.tasks)
        balance = [min(line.tasks, TUNING.key_levels)] * line.tasks + [TUNING.cut_levels] * self._cuts
        balance += [2] * (line.tasks * line.two_sided)
        balance += [2 * min(line.workers.count, TUNING.key_levels)] * line.workers.places
        self.levels: Ints = np.array(
            [min(line.units, TUNING.key_levels)] * line.units + balance * line.balances
        )

    def decode(self, keys: Floats) -> Genes:
        line, layout = self._line, self._layout
        sequence = layout.with_held(decode_sequences(keys[:, : line.units], layout.labels))
        if layout.has_one_sequence:
            sequence[:] = layout.level_sequence
        if not line.tasks:
            return sequence
        rest = keys[:, line.units :].reshape(
            len(keys), line.balances, (len(self.levels) - line.units) // line.balances
        )
        parts = np.cumsum([line.tasks, self._cuts, line.tasks * line.two_sided])
        priority, shifts, sides, posts = np.split(rest, parts, axis=2)
        worker = np.ceil(np.maximum(2 * posts[:, 0] - 1, 0.0) * line.workers.count).astype(np.int64) - 1
        order = layout.order_by(priority)
        side = (
            np.where(line.task_sides == EITHER, sides > 0.5, line.task_sides) if line.two_sided else 0 * order
        )
        if self._fills:
            return layout.along(sequence, order, self._filled(order, side), side, None, worker)
        cuts = np.arange(1, self._cuts + 1) + TUNING.cut_shift * np.tan(np.pi * (shifts - 0.5))
        stops = _count_below(argument(np.sort(cuts, axis=2), float), argument(self._middles(order), float))
        return layout.along(sequence, order, stops, side, self._stations, worker)

    def encode(self, genes: Genes) -> Floats:
        line, layout = self._line, self._layout
        sequence, order, station, side, worker = layout.split(genes)
        if not line.tasks:
            return encode_sequences(sequence)
        parts = [layout.order_keys(order)]
        if not self._fills:
            stop = layout.stops(np.minimum(station, self._stations - 1), side, self._stations)
            even = np.broadcast_to(np.arange(1.0, self._cuts + 1), (*order.shape[:2], self._cuts))
            before = _count_below(argument(np.sort(stop, axis=2), float), argument(even - 0.5, float))
            share = self._share[np.arange(line.balances)[:, None], order]
            done = np.concatenate([np.zeros((*order.shape[:2], 1)), np.cumsum(share, axis=2)], axis=2)
            shift = np.take_along_axis(done, before, axis=2) - even
            parts.append(np.arctan(shift / TUNING.cut_shift) / np.pi + 0.5)
        parts += [0.25 + side / 2] * line.two_sided
        parts += [0.5 + (worker[:, None] + 0.5) / (2 * line.workers.count)] if line.workers.count else []
        rest = np.concatenate(parts, axis=2).reshape(len(genes), len(self.levels) - line.units)
        return np.concatenate([encode_sequences(sequence), rest], axis=1)

    def _middles(self, order: Ints) -> Floats:
        """How much work, in stations, is done half-way through each position's task."""
        share = self._share[np.arange(self._line.balances)[:, None], order]
        return np.cumsum(share, axis=2) - share / 2

    def _filled(self, order: Ints, side: Ints) -> Ints:
        order, side = (argument(each, np.int16) for each in (order, side))
        stations = _fill(order, side, self._needs, self._line.task_crews, self._waits_for)
        return np.minimum(stations, self._line.stations - 1)

    @cached_property
    def _needs(self) -> Floats:
        """As `_fill` takes them. Margins of safety add up to more than a station needs."""
        line = self._line
        if line.per_model:
            return argument(line.times[..., None] / min(line.load_limit, line.mixed_limit), float)
        sure = (line.times + line.safety * np.sqrt(line.variances)) / line.sure_limit
        mixed = line.demand @ line.times / line.units / line.mixed_limit
        needs = np.vstack([np.maximum(line.times / line.load_limit, sure), mixed])
        return argument(needs[needs.any(axis=1)].T[None], float)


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
def _fill(order: Ints, side: Ints, needs: Floats, crews: Floats, waits_for: Lists) -> Genes:
    """Each position's station. `needs` is `(balances, tasks, limits)`, as shares of each limit."""
    (tasks, limits), stations = needs.shape[1:], np.empty(order.shape, np.int16)
    used, finish, placed = np.empty((2, limits)), np.empty((tasks, limits)), np.empty(tasks, np.int64)
    for plan in range(order.shape[0]):
        for balance in range(order.shape[1]):
            station, crew = 0, 1.0
            used.fill(0.0)
            for position in range(tasks):
                task = order[plan, balance, position]
                own, crew, fits = side[plan, balance, task], max(crew, crews[task]), True
                for limit in range(limits):
                    start = used[own, limit]
                    for link in range(waits_for.start[task], waits_for.start[task + 1]):
                        if placed[waits_for.items[link]] == station:
                            start = max(start, finish[waits_for.items[link], limit])
                    finish[task, limit] = start + needs[balance, task, limit]
                    fits &= finish[task, limit] <= crew * (1 + TOLERANCE)
                opens = position > 0 and not fits
                if opens:
                    station, crew = station + 1, crews[task]
                    used.fill(0.0)
                for limit in range(limits):
                    used[own, limit] = finish[task, limit] = (
                        needs[balance, task, limit] if opens else finish[task, limit]
                    )
                stations[plan, balance, position] = placed[task] = station
    return stations
