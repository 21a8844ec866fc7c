"""How a plan lies in a row of genes: the sequence, the task order, and each task's station and side.

A *stop* numbers the places at which a unit is worked on, in order: the stations, and on a U the way back too.
"""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.paced.floor.line import FloorLine
from evaluation.paced.floor.operation import FloorPlans
from operators.orders import decode_orders, encode_orders, make_lists, successors_of
from operators.population import Genes
from operators.sequences import cross_sequences, level_sequence, swap_in_sequences

_WHOLE = 0.5
"""How often the first parent's sequence passes on whole, beside the second parent's balance."""


class FloorGenes:
    """Unless they say otherwise, the methods take and give arrays `(plans, tasks)`."""

    def __init__(self, line: FloorLine) -> None:
        self.line = line
        self.width = line.units + 3 * line.tasks
        self.labels: Ints = np.repeat(np.arange(line.models), line.demand)
        self.level_sequence = level_sequence(self.labels)
        self.u_shaped = line.instance.layout == "u"
        self.is_sequenced = line.models > 1 and line.instance.is_sequenced
        self.is_movable = bool(line.is_open and line.allowed.all() and line.current is None)
        """Whether nothing tells the stations apart, so that an empty one can be closed up."""
        self._successors = make_lists(successors_of(line.predecessors))

    def split(self, genes: Genes) -> FloorPlans:
        """Views of the four parts."""
        parts = genes[:, self.line.units :].reshape(len(genes), 3, 1, self.line.tasks)
        return FloorPlans(genes[:, : self.line.units], parts[:, 0], parts[:, 1], parts[:, 2])

    def join(self, plans: FloorPlans) -> Genes:
        return np.concatenate([plans.sequence, *(part[:, 0] for part in plans[1:])], axis=1, dtype=np.int16)

    def unpack(self, genes: Genes) -> tuple[Ints, Floats, Ints, Ints]:
        """The sequences, then each task's place in the order as a key in (0, 1), its station and its side."""
        sequence, order, station, side = self.split(genes)
        return (
            sequence,
            encode_orders(order[:, 0]),
            station[:, 0].astype(np.int64),
            side[:, 0].astype(np.int64),
        )

    def assign(self, sequence: Ints | None, within: Floats, station: Ints, side: Ints) -> Genes:
        """Genes from wishes. A task that comes too soon is delayed, and one with a fixed side gets it.

        `within` holds keys in [0, 1) for the order at a stop. The sequence defaults to the level one.
        """
        line, last = self.line, 2 * self.line.stations - 1
        wished = np.where(side == 1, last - station, station) if self.u_shaped else station
        order = decode_orders(wished + within, self._successors)
        stop = np.empty(order.shape, np.int64)
        np.put_along_axis(stop, order, np.maximum.accumulate(np.take_along_axis(wished, order, 1), axis=1), 1)
        if self.u_shaped:
            station, side = np.minimum(stop, last - stop), stop // line.stations
        else:
            station, side = stop, np.where(line.task_sides < 2, line.task_sides, side)
        if self.is_movable:
            station = closed_up(station)
        if sequence is None or not self.is_sequenced:
            sequence = np.broadcast_to(self.level_sequence, (len(order), line.units))
        return np.concatenate([sequence, order, station, side], axis=1, dtype=np.int16)

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        """The first stations of `first`, and the other tasks where `second` has them."""
        (sequence, *head), (other, *tail) = self.unpack(first), self.unpack(second)
        whole = (rng.random((len(first), 1)) < _WHOLE) & self.is_sequenced
        cut = rng.integers(0, head[1].max(axis=1, keepdims=True) + 2) * ~whole
        tail[1] = np.maximum(tail[1], np.minimum(cut, self.line.stations - 1))
        within, station, side = (np.where(head[1] < cut, *parts) for parts in zip(head, tail, strict=True))
        return self.assign(
            np.where(whole, sequence, cross_sequences(sequence, other, rng)), within, station, side
        )

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        """Swap two units; or move a task to a near station, and half the time another task in its place."""
        line, rows = self.line, np.arange(len(genes))
        sequence, within, station, side = self.unpack(genes)
        launch = rng.random(len(genes)) < 0.4 * self.is_sequenced
        sequence = np.where(launch[:, None], swap_in_sequences(sequence, rng), sequence)
        rows = rows[~launch]
        task = rng.integers(line.tasks, size=len(rows))
        home, home_side = station[rows, task], side[rows, task]
        target = np.clip(home + rng.choice([-2, -1, -1, 0, 1, 1, 2], len(rows)), 0, line.stations - 1)
        other = (rng.random((len(rows), line.tasks)) + (station[rows] == target[:, None])).argmax(axis=1)
        swapped = rng.random(len(rows)) < 0.5
        station[rows[swapped], other[swapped]] = home[swapped]
        station[rows, task], within[rows, task] = target, rng.random(len(rows))
        if line.instance.layout != "straight":
            side[rows, task] = home_side ^ (rng.random(len(rows)) < 0.3)
        return self.assign(sequence, within, station, side)

    def are_plans(self, genes: Genes) -> bool:
        """Whether kernels can safely be given these rows, whatever numbers they hold."""
        line, (sequence, order, station, side) = self.line, self.split(genes)
        complete = (np.sort(sequence) == self.labels).all() and (
            np.sort(order) == np.arange(line.tasks)
        ).all()
        sides = 1 + (line.instance.layout != "straight")
        return bool(
            complete and ((station >= 0) & (station < line.stations) & (side >= 0) & (side < sides)).all()
        )


def closed_up(station: Ints) -> Ints:
    """The stations `(plans, tasks)` numbered again, without the empty ones."""
    used = np.zeros((len(station), station.max(initial=0) + 1), np.int64)
    np.put_along_axis(used, station, 1, axis=1)
    return np.take_along_axis(used.cumsum(axis=1) - 1, station, axis=1)
