"""How a paced plan lies in a row of genes.

First comes the sequence, then each balance's task order, then each task's station, and on a U or a two-sided
line each task's side; last, each place's worker. A *stop* numbers the places at which a unit is worked on, in
order: the stations, and on a U the way back too.
"""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import PacedPlans
from evaluation.paced.tables import EITHER
from evaluation.paced.workers import NOBODY
from operators.orders import decode_orders, encode_orders, make_lists, successors_of
from operators.paced.staffing import Staffing
from operators.population import Genes
from operators.sequences import level_sequence


class Layout:
    """Where each part of a plan lies in a row of genes. Arrays by task are `(plans, balances, tasks)`."""

    def __init__(self, line: PacedLine) -> None:
        self.line = line
        self._parts = 2 + (line.u_shaped or line.two_sided)
        self._posts = line.units + self._parts * line.balances * line.tasks
        self.width = self._posts + line.workers.places
        self._staffing = Staffing(line)
        self.labels: Ints = np.repeat(np.arange(line.models), line.demand)
        self.free: Ints = np.flatnonzero(line.held < 0)
        """The positions that are neither frozen nor pinned."""
        self.level_sequence = self.with_held(level_sequence(self.labels)[None])[0]
        choices = len(np.unique(self.level_sequence[self.free]))
        self.has_one_sequence = choices < 2 or not line.instance.is_sequenced
        self.successors = make_lists(successors_of(line.predecessors))

    def with_held(self, sequences: Genes) -> Genes:
        """`(plans, units)`: the held positions as they must be, and the other units in their order."""
        line = self.line
        if len(self.free) == line.units:
            return sequences
        # The units that give way are those already in place, and then each model's earliest.
        rank = np.argsort(2 * sequences.astype(np.int64) + (sequences != line.held), axis=1, kind="stable")
        held = np.bincount(line.held + 1, minlength=line.models + 1)[1:][self.labels]
        is_free = np.empty(sequences.shape, bool)
        np.put_along_axis(is_free, rank, np.arange(line.units) - line.day.first[self.labels] >= held, axis=1)
        mended = np.tile(line.held.astype(np.int16), (len(sequences), 1))
        mended[:, self.free] = sequences[is_free].reshape(len(sequences), len(self.free))
        return mended

    def split(self, genes: Genes) -> PacedPlans:
        """Views of the parts."""
        line = self.line
        parts = genes[:, line.units : self._posts].reshape(len(genes), self._parts, line.balances, line.tasks)
        side = parts[:, 2] if self._parts == 3 else np.broadcast_to(np.int16(0), parts[:, 0].shape)
        return PacedPlans(genes[:, : line.units], parts[:, 0], parts[:, 1], side, genes[:, self._posts :])

    def join(self, plans: PacedPlans) -> Genes:
        shape = (len(plans.sequence), self.line.balances * self.line.tasks)
        parts = [part.reshape(shape) for part in plans[1 : 1 + self._parts]]
        parts += [plans.worker] * bool(self.line.workers.count)
        return np.concatenate([plans.sequence, *parts], axis=1, dtype=np.int16)

    def staffed(self, station: Ints, side: Ints, wished: Ints | None) -> Ints:
        """`(plans, places)`: the workers of these balances, as near those `wished` for as can be."""
        if not self.line.workers.count:
            return np.empty((len(station), 0), np.int16)
        return self._staffing.staffed(self._places(station, side), wished)

    def at_work(self, station: Ints, side: Ints, worker: Ints) -> Ints:
        """The workers without those at empty places."""
        return np.where(self._staffing.held(self._places(station, side)), worker, NOBODY)

    def restaff(self, genes: Genes, before: Genes | None = None) -> Genes:
        """Mend the workers in place, after a change of stations. With `before`, they follow their tasks."""
        if self.line.workers.count:
            plans = self.split(genes)
            if before is not None:
                plans.worker[:], by_task = NOBODY, self.line.operate(self.split(before)).task_worker
                np.put_along_axis(plans.worker, self._places(plans.station, plans.side), by_task, axis=1)
            plans.worker[:] = self.staffed(plans.station, plans.side, plans.worker)
        return genes

    def _places(self, station: Ints, side: Ints) -> Ints:
        return (2 * station + side if self.line.two_sided else station)[:, 0]

    def counts(self, genes: Genes) -> Ints:
        """`(plans,)`: how many stations each has."""
        if not self.line.is_open:
            return np.full(len(genes), self.line.stations)
        return self.split(genes).station.max(axis=(1, 2)).astype(np.int64) + 1

    def stops(self, station: Ints, side: Ints, stations: Ints | int | None = None) -> Ints:
        """Each task's stop, on so many `stations` or else on all that the line has room for."""
        stations = self.line.stations if stations is None else stations
        return np.where(side, 2 * stations - 1 - station, station) if self.line.u_shaped else station

    def order_by(self, keys: Floats) -> Ints:
        """Task orders that follow `keys` as far as precedence allows."""
        flat = keys.reshape(keys.shape[0] * keys.shape[1], self.line.tasks)
        return decode_orders(flat, self.successors).reshape(keys.shape)

    def order_keys(self, order: Ints) -> Floats:
        """Keys in (0, 1) that give `order`."""
        flat = order.reshape(order.shape[0] * order.shape[1], self.line.tasks)
        return encode_orders(flat).reshape(order.shape)

    def at_stops(
        self,
        sequence: Ints,
        order: Ints,
        stop: Ints,
        side: Ints,
        stations: Ints | int | None = None,
        worker: Ints | None = None,
    ) -> Genes:
        """Genes from each task's stop. `side` serves two-sided lines, for the tasks that may be on either."""
        line = self.line
        if line.u_shaped:
            stations = line.stations if stations is None else stations
            side, stop = stop // stations, np.minimum(stop, 2 * stations - 1 - stop)
        elif line.two_sided:
            side = np.broadcast_to(np.where(line.task_sides == EITHER, side, line.task_sides), stop.shape)
        return self.join(PacedPlans(sequence, order, stop, side, self.staffed(stop, side, worker)))

    def along(
        self,
        sequence: Ints,
        order: Ints,
        stops: Ints,
        side: Ints,
        stations: int | None = None,
        worker: Ints | None = None,
    ) -> Genes:
        """Like `at_stops`, from the stop of each *position* of the orders."""
        stop = np.empty(order.shape, np.int16)
        np.put_along_axis(stop, order, stops, axis=2)
        return self.at_stops(sequence, order, stop, side, stations, worker)

    def assign(
        self,
        station: Ints,
        sequence: Ints | None = None,
        within: Floats | float = 0.0,
        side: Ints | None = None,
        worker: Ints | None = None,
    ) -> Genes:
        """Genes from each task's station, which may stand for all balances.

        A task given a stop before its predecessor's is delayed. `within` holds keys in [0, 1) for the order
        at a stop. The sequence defaults to the level one, and a U's legs to those that precedence asks for.
        """
        line = self.line
        if side is None:
            side = np.array([[line.legs_for(own[0])] for own in station]) if line.u_shaped else 0 * station
        stop = np.broadcast_to(self.stops(station, side), (len(station), line.balances, line.tasks))
        order = self.order_by(stop.astype(float) + within)
        stops = np.maximum.accumulate(np.take_along_axis(stop, order, axis=2), axis=2)
        sequence = self.level_sequence if sequence is None else sequence
        return self.along(
            np.broadcast_to(sequence, (len(station), line.units)), order, stops, side, None, worker
        )
