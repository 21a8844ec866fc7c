"""Random keys: one per unit, a priority per task, and one for how full the stations are filled."""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, kernel
from operators.paced.floor.beam import Balance
from operators.paced.floor.filling import BOTH_SIDES, Bench, bench_for, fill, survey
from operators.paced.floor.genes import FloorGenes
from operators.paced.floor.tables import Caps, Floor, caps_for
from operators.population import Genes
from operators.references import reference
from operators.sequences import decode_sequences, encode_sequences

_MOST_LEVELS = 48
_FULLNESS_LEVELS = 15
_ANY_CREW = 1_000_000


class FloorKeys:
    """Stations are filled in turn, with the task of the lowest key that fits. So a plan's keys give a plan
    that is like it, but not always the same.
    """

    def __init__(self, genes: FloorGenes, floor: Floor) -> None:
        self._genes, self._floor, self._line = genes, floor, genes.line
        line = self._line
        self.levels: Ints = np.array(
            [min(line.units, _MOST_LEVELS)] * line.units
            + [min(line.tasks, _MOST_LEVELS)] * line.tasks
            + [_FULLNESS_LEVELS]
        )
        places = min(line.stations * (1 + floor.two_sided), line.instance.max_operators or np.inf)
        times = floor.times @ floor.shares if line.by_mix else floor.times.max(axis=1)
        even = max(times.sum() / places, 0.0 if line.instance.parallel else times.max(), 1e-9)
        takt = line.instance.takt
        self._paces = np.array([0.5 * takt, 1.5 * takt] if takt and line.is_open else [even, 1.5 * even])
        """The loads to which the least and the greatest last key fill stations, where the takt allows."""
        self.usual_stations = max(1.0, float(times.sum() / self._paces.mean()))

    def decode(self, keys: Floats) -> Genes:
        line = self._line
        paces = np.interp(keys[:, -1], (0, 1), self._paces)
        caps = np.array([caps_for(line, "takt", pace) for pace in paces]).reshape(-1, len(Caps._fields))
        bench = bench_for(self._floor, np.zeros(1, np.uint64))
        bench.manner[1] = 5 / self._paces.mean()
        balances = Balance(*np.zeros((3, len(keys), line.tasks), np.int64))
        _decode(self._floor, caps, bench, argument(keys[:, line.units : -1], float), line.stations, balances)
        within = np.where(
            self._floor.u_shaped & (balances.side == 1), line.tasks - 1 - balances.turn, balances.turn
        )
        sequence = decode_sequences(keys[:, : line.units], self._genes.labels)
        return self._genes.assign(sequence, within / line.tasks, balances.station, balances.side)

    def encode(self, genes: Genes) -> Floats:
        sequence, within, station, _ = self._genes.unpack(genes)
        run = self._line.operate(self._genes.split(genes))
        pace = (run.need / run.crew).max(axis=1)
        priority = (station + within) / (station.max(axis=1, keepdims=True) + 1)
        return np.column_stack([encode_sequences(sequence), priority, np.interp(pace, self._paces, (0, 1))])


@kernel
def _decode(floor: Floor, caps: Floats, bench: Bench, keys: Floats, stations: int, balances: Balance) -> None:
    tasks, tables, space = keys.shape[1], reference(floor), reference(bench)
    for plan in range(len(keys)):
        own = Caps(caps[plan, 0], caps[plan, 1], caps[plan, 2], caps[plan, 3])
        for task in range(tasks):
            bench.left[task] = True
            bench.liking[task] = bench.liking[tasks + task] = -keys[plan, task]
        bench.stream[0], left, station, forced = 0, tasks, 0, 0
        while left:
            survey(tables, space)
            count = fill(
                tables,
                own,
                space,
                station,
                _ANY_CREW,
                BOTH_SIDES,
                left if station == stations - 1 else forced,
            )
            for turn in range(count):
                task = bench.picked[turn]
                balances.station[plan, task], balances.side[plan, task] = station, bench.side[task]
                balances.turn[plan, task] = turn
            left -= count
            # Where no task fits and no later station is different, one is taken all the same.
            forced = int(count == 0 and station >= floor.allowed.shape[1] - 1)
            station += 1 - forced
