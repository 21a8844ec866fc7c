"""Random keys for express plans.

Each line has a priority per task, a key per cut between stations, and a key for each choice of mode and
of factor. A cut's key shifts it from where it would split the work evenly, by a Cauchy-distributed amount.
"""

import numpy as np

from evaluation.arrays import Floats, Ints
from operators.express.layout import LEVEL, MODE, ORDER, STATION, TOP_LEVEL, Layout
from operators.express.repair import Repair
from operators.orders import decode_orders, encode_orders, make_lists, successors_of
from operators.population import Genes

_TYPICAL_SHIFT = 0.05
"""In stations."""
_MOST_LEVELS = 48
_CUT_LEVELS = 15
_FACTOR_LEVELS = 8


class Keys:
    """Turns random keys into genes, and back."""

    def __init__(self, layout: Layout, repair: Repair) -> None:
        self._layout, self._repair = layout, repair
        line = layout.line
        self._successors = make_lists(successors_of(line.predecessors))
        self._modes = line.mode_count[layout.multimodal]
        # Skipped tasks get a sliver of work, so that a cut can fall on either side of them.
        work = line.times[:, :, 0].mean(axis=2) + 1e-4 * line.rule_violation
        self._share = work / work.sum(axis=1, keepdims=True) * line.station_count[:, None]
        groups = [
            group
            for stations in line.station_count
            for group in (
                np.full(line.tasks, min(line.tasks, _MOST_LEVELS)),
                np.full(stations - 1, _CUT_LEVELS),
                self._modes,
                np.full(len(layout.flexible), _FACTOR_LEVELS),
            )
        ]
        self.levels: Ints = np.concatenate(groups)
        self._ends = np.cumsum([len(group) for group in groups])[:-1]

    def decode(self, keys: Floats) -> Genes:
        layout = self._layout
        parts, groups = layout.blank(len(keys)), iter(np.split(keys, self._ends, axis=1))
        rows = np.arange(len(keys))[:, None]
        for which, stations in enumerate(layout.line.station_count):
            priorities, shifts, modes, factors = (next(groups) for _ in range(4))
            order = parts[:, ORDER, which] = decode_orders(priorities, self._successors)
            share = self._share[which, order]
            cuts = np.arange(1, stations) + _TYPICAL_SHIFT * np.tan(np.pi * (shifts - 0.5))
            parts[rows, STATION, which, order] = _count_below(cuts, np.cumsum(share, axis=1) - share / 2)
            parts[:, MODE, which, layout.multimodal] = np.minimum(modes * self._modes, self._modes - 1)
            parts[:, LEVEL, which, layout.flexible] = np.rint(factors * TOP_LEVEL)
        return self._repair(parts)

    def encode(self, genes: Genes) -> Floats:
        layout = self._layout
        parts, groups = layout.parts(genes), []
        for which, stations in enumerate(layout.line.station_count):
            order, even = parts[:, ORDER, which], np.arange(1, stations)
            before = _count_below(parts[:, STATION, which], np.tile(even - 0.5, (len(genes), 1)))
            done = np.take_along_axis(np.cumsum(self._share[which, order], axis=1), before - 1, axis=1)
            groups += [
                encode_orders(order),
                np.arctan((done - even) / _TYPICAL_SHIFT) / np.pi + 0.5,
                (parts[:, MODE, which, layout.multimodal] + 0.5) / self._modes,
                parts[:, LEVEL, which, layout.flexible] / TOP_LEVEL,
            ]
        return np.concatenate(groups, axis=1)


def _count_below(marks: Floats | Ints, points: Floats) -> Ints:
    """For each of a row's ascending points, how many of the row's marks lie below it."""
    merged = np.argsort(np.concatenate([points, marks], axis=1), axis=1, kind="stable")
    places = np.nonzero(merged < points.shape[1])[1].reshape(points.shape)
    return places - np.arange(points.shape[1])
