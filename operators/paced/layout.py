"""How a paced plan lies in a row of genes: the sequence, each balance's task order, each task's station."""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans
from operators.orders import decode_orders, encode_orders, make_lists, successors_of
from operators.population import Genes
from operators.sequences import level_sequence


class Layout:
    """Where each part of a plan lies in a row of genes."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self.width = line.units + 2 * line.balances * line.tasks
        self.labels: Ints = np.repeat(np.arange(line.models), line.demand)
        self.frozen = len(line.day.frozen)
        self.level_sequence = self.with_frozen(level_sequence(self.labels)[None])[0]
        self.has_one_sequence = len(np.unique(self.level_sequence[self.frozen :])) < 2
        self.successors = make_lists(successors_of(line.predecessors))

    def with_frozen(self, sequences: Genes) -> Genes:
        """`(plans, units)`: the frozen positions as they must be, then the other units in their order."""
        if not self.frozen:
            return sequences
        held = np.bincount(self.line.day.frozen, minlength=self.line.models)[self.labels]
        is_free = np.empty(sequences.shape, bool)
        turn = np.arange(self.line.units) - self.line.day.first[self.labels]
        np.put_along_axis(is_free, np.argsort(sequences, axis=1, kind="stable"), turn >= held, axis=1)
        free = sequences[is_free].reshape(len(sequences), self.line.units - self.frozen)
        return np.hstack([np.tile(self.line.day.frozen, (len(free), 1)), free]).astype(np.int16)

    def split(self, genes: Genes) -> PacedPlans:
        """Views of the three parts."""
        line = self.line
        balances = genes[:, line.units :].reshape(len(genes), 2, line.balances, line.tasks)
        return PacedPlans(genes[:, : line.units], balances[:, 0], balances[:, 1])

    def join(self, plans: PacedPlans) -> Genes:
        shape = (len(plans.sequence), self.line.balances * self.line.tasks)
        parts = [plans.sequence, plans.order.reshape(shape), plans.station.reshape(shape)]
        return np.concatenate(parts, axis=1, dtype=np.int16)

    def order_by(self, keys: Floats) -> Ints:
        """Task orders `(plans, balances, tasks)` that follow `keys` as far as precedence allows."""
        flat = keys.reshape(keys.shape[0] * keys.shape[1], self.line.tasks)
        return decode_orders(flat, self.successors).reshape(keys.shape)

    def order_keys(self, order: Ints) -> Floats:
        """Keys in (0, 1) that give `order`."""
        flat = order.reshape(order.shape[0] * order.shape[1], self.line.tasks)
        return encode_orders(flat).reshape(order.shape)

    def along(self, sequence: Ints, order: Ints, stations: Ints) -> Genes:
        """Genes from orders and the station of each *position*, both `(plans, balances, tasks)`."""
        station = np.empty(order.shape, np.int16)
        np.put_along_axis(station, order, stations, axis=2)
        return self.join(PacedPlans(sequence, order, station))

    def assign(self, station: Ints, sequence: Ints | None = None, within: Floats | float = 0.0) -> Genes:
        """Genes from each task's station, `(plans, balances, tasks)` or `(plans, 1, tasks)`.

        A task given a station before its predecessor's is delayed. `within` holds keys in [0, 1) for the
        order inside stations. The sequence defaults to the level one.
        """
        line = self.line
        station = np.broadcast_to(station, (len(station), line.balances, line.tasks))
        order = self.order_by(station.astype(float) + within)
        stations = np.maximum.accumulate(np.take_along_axis(station, order, axis=2), axis=2)
        sequence = self.level_sequence if sequence is None else sequence
        return self.along(np.broadcast_to(sequence, (len(station), line.units)), order, stations)
