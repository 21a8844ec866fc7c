"""Where further buffer places raise the rate most.

Places are added a few at a time, and after each step moved between stations while that helps. The leaders
are then run off on other random numbers, and the winner is measured on a third set.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from evaluation.errors import InputError
from evaluation.simulation.line import SimulatedLine
from evaluation.simulation.replication import Draw, replicate_with_buffers
from islands.simulation.estimates import rate_difference
from islands.simulation.pool import Pool
from islands.simulation.results import BufferPoint, BufferResult
from islands.simulation.sample import Sample
from islands.simulation.settings import SimulationSettings
from islands.simulation.stopping import least_units, measure, whole_passes

Added = tuple[int, ...]
"""By station: the further places after it."""

_SEARCH, _RUN_OFF, _CONFIRMATION = 1, 2, 3
"""Streams of random numbers."""
_POINTS = 24
_MOVES = 100
"""About how many moves are tried at once. On a short line that is all of them."""
_LEADERS = 6
_REPLICATIONS, _CELLS, _MOST_CELLS = 8, 2e6, 3e7
"""The search judges every candidate on one sample. Cells are its units times the stations."""
_CANDIDATES_A_CALL = 48


def place_buffers(line: SimulatedLine, places: int, settings: SimulationSettings, pool: Pool) -> BufferResult:
    """`places` come on top of the line's own."""
    if line.stations < 2:
        raise InputError("needs at least two stations", "buffers")
    even = (*np.diff(np.rint(np.linspace(0, places, line.stations)).astype(int)).tolist(), 0)
    search = _Search(line, _with(line, even), settings.seed, pool)
    curve = search.curve(places)

    def run(candidates: Iterable[Added], stage: str, stream: int) -> dict[Added, Sample]:
        distinct = list(dict.fromkeys(candidates))
        samples = measure(
            [_with(line, each) for each in distinct], settings, pool, stage, stream, rates_only=True
        )
        return dict(zip(distinct, samples, strict=True))

    def point(added: Added) -> BufferPoint:
        return BufferPoint(sum(added), list(added), fresh[added].rate, fresh[added].interval)

    leaders = run([*search.leaders(places), even], "Comparing the best buffers", _RUN_OFF)
    curve[-1] = best = max(leaders, key=lambda added: round(leaders[added].rate * line.least_cycle, 9))
    fresh = run([*curve, even], "Confirming the buffers", _CONFIRMATION)
    over_none, over_even = (rate_difference(fresh[best], fresh[other], 1) for other in (curve[0], even))
    return BufferResult([point(added) for added in curve], point(even), over_none, over_even, search.tried)


def _with(line: SimulatedLine, added: Added) -> SimulatedLine:
    return replace(line, buffer=line.buffer + added)


def _changed(added: Added, station: int, by: int) -> Added:
    return (*added[:station], added[station] + by, *added[station + 1 :])


class _Search:
    """`fullest` is the line with all the places, by which the sample is sized."""

    def __init__(self, line: SimulatedLine, fullest: SimulatedLine, seed: int, pool: Pool) -> None:
        self._line, self._pool, self._gaps = line, pool, range(line.stations - 1)
        count = _REPLICATIONS if line.is_random else 1
        cells = count * line.stations
        units = whole_passes(line, np.clip(least_units(fullest), _CELLS / cells, _MOST_CELLS / cells))
        self._draws = [Draw((seed, _SEARCH, each), units // 4, units) for each in range(count)]
        self._scale = count * units * line.least_cycle
        self._times: dict[Added, float] = {}
        self._part = (0, 1)

    @property
    def tried(self) -> int:
        return len(self._times)

    def leaders(self, places: int) -> list[Added]:
        return self._ranked(added for added in self._times if sum(added) == places)[:_LEADERS]

    def curve(self, places: int) -> list[Added]:
        """The best found for rising numbers of places, from none."""
        step = math.ceil(places / _POINTS)
        curve: list[Added] = [(0,) * self._line.stations]
        while left := places - sum(curve[-1]):
            self._part, size = (len(curve) - 1, math.ceil(places / step)), min(step, left)
            best = self._ranked(_changed(curve[-1], gap, size) for gap in self._gaps)[0]
            while size:
                moved = self._ranked([best, *self._moves(best, size)])[0]
                best, size = moved, size // 2 if moved == best else size
            curve.append(best)
        return curve

    def _moves(self, added: Added, size: int) -> list[Added]:
        """From where `size` places are missed least, to anywhere."""
        fewer = [_changed(added, gap, -size) for gap in self._gaps if added[gap] >= size]
        if len(fewer) > (most := max(1, _MOVES // len(self._gaps))):
            fewer = self._ranked(fewer)[:most]
        return [_changed(each, gap, size) for each in fewer for gap in self._gaps]

    def _ranked(self, candidates: Iterable[Added]) -> list[Added]:
        """The quickest first. Ties keep their order."""
        distinct = list(dict.fromkeys(candidates))
        new = [each for each in distinct if each not in self._times]
        groups = [new[at : at + _CANDIDATES_A_CALL] for at in range(0, len(new), _CANDIDATES_A_CALL)]
        calls = [
            partial(replicate_with_buffers, self._line, [self._line.buffer + each for each in group], draw)
            for draw in self._draws
            for group in groups
        ]
        if calls:
            done = self._pool.map(calls, "Placing buffers", self._part)
            times = np.array([each.elapsed for group in done for each in group])
            scaled = times.reshape(len(self._draws), -1).sum(axis=0) / self._scale
            self._times |= zip(new, scaled.round(10).tolist(), strict=True)
        return sorted(distinct, key=self._times.__getitem__)
