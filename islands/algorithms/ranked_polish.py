"""Where local search is spent in an epoch, when the objectives are ranked.

Each rank has its own annealing walk, which holds the ranks above it and is blind to those below. A walk
lasts many epochs, and the next is longer. Every epoch gives each rank a part of its moves, so that there is a
plan to show whenever the run ends: none once the rank is at its bound, and less the longer it has not gained.
"""

import sys
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Floats
from islands.algorithms.polish import PolishParams, epoch_moves
from operators.fronts import best_rows
from operators.population import Genes, Population, State
from operators.ranks import at_bounds, leading
from operators.schedule import typical_steps
from operators.space import Space, Walked, Walks

_HOLD, _MOST_HOLD = 1e4, 1e12
"""How many steps of one rank a step of the rank above outweighs, and the most that the first can weigh."""
_LEAST_SHARE, _MOST_SHARE = 0.1, 0.65
"""Of the moves that the ranks above it leave, for a rank that is not the last with something to gain."""
_COOLER = 0.75
"""A walk starts at up to this share of `hot`, and ends at this share of `warm`."""
_LONG_WALK = 0.7
"""A walk takes about this share of the work done on its rank so far."""

_SPENT, _GAINED_AT, _LEFT, _HEAT = range(4)
"""Columns of a rank's record: its moves since a higher rank gained, and until it last did itself; then the
moves and the heat that its walk has left."""


class RankedPolisher:
    """Takes the place of `Polisher`."""

    def __init__(self, space: Space, rng: Generator, bounds: Callable[[], Floats]) -> None:
        """`bounds` gives the best lower bound known on each rank."""
        ranks = len(space.objectives)
        self._space, self._rng, self._bounds = space, rng, bounds
        self.spent = 0
        self._best: Floats = np.full(ranks, np.inf)
        self._records: Floats = np.zeros((ranks, 4))
        self._walkers: Genes = np.zeros((ranks, space.width), np.int16)

    def state(self) -> State:
        arrays = {"best": self._best, "records": self._records, "walkers": self._walkers}
        return {f"ranks.{name}": each.copy() for name, each in arrays.items()} | {
            "ranks.spent": np.array([self.spent])
        }

    def restore(self, state: State) -> None:
        self._best, self._records = state["ranks.best"], state["ranks.records"]
        self._walkers, self.spent = state["ranks.walkers"], int(state["ranks.spent"][0])

    def run(
        self, front: Population, offspring: Population, params: PolishParams, most: int = sys.maxsize
    ) -> Walked:
        """One epoch's walks. `front` holds the one best plan, which is where they start."""
        space, best = self._space, front
        left = min(most, epoch_moves(space, params, self.spent))
        first, self.spent = not self.spent, self.spent + left
        ends, tried = [], 0
        for rank in range(len(space.objectives)):
            self._note(best)
            is_open = ~at_bounds(best, self._bounds())
            # The first epoch runs every rank, so that warming up compiles all that a run can need.
            if not (is_open[rank] or first):
                continue
            moves = max(1, int(left * (self._share(rank, params) if is_open[rank + 1 :].any() else 1.0)))
            moves = moves if is_open[rank] else 1
            left -= moves
            while moves:
                now = int(min(moves, self._records[rank, _LEFT] or self._begin(rank, best, params)))
                walked = self._walk(rank, now, best, params)
                best += space.score(np.concatenate([walked.found, walked.ends]))
                best, moves = best[best_rows(best, ranked=True)], moves - now
                tried += walked.tried or now
                self._note(best)
            ends.append(self._walkers[rank].copy())
        return Walked(np.array(ends, np.int16).reshape(-1, space.width), best.genes, tried)

    @cached_property
    def _steps(self) -> Floats:
        steps = typical_steps(self._space)
        return np.where(steps > 0, steps, 1.0)

    def _note(self, best: Population) -> None:
        """If a rank has gained, the work on those below it starts over."""
        if best.violation[0] > 0:
            return
        gained = np.flatnonzero(best.values[0] + TOLERANCE * np.abs(best.values[0]) < self._best)
        if len(gained):
            self._records[gained[0], _GAINED_AT] = self._records[gained[0], _SPENT]
            self._records[gained[0] + 1 :] = 0.0
        self._best = best.values[0]

    def _share(self, rank: int, params: PolishParams) -> float:
        grace = params.explore_length * self._space.decisions
        record = self._records[rank]
        return float(
            np.clip(((record[_GAINED_AT] + grace) / (record[_SPENT] + grace)), _LEAST_SHARE, _MOST_SHARE)
        )

    def _begin(self, rank: int, best: Population, params: PolishParams) -> int:
        """Set a new walk going from the best plan, or from the last walk's end if that is as good."""
        record, space = self._records[rank], leading(self._space, rank + 1)
        rivals = space.score(
            np.concatenate([self._walkers[rank, None][: int(record[_SPENT] > 0)], best.genes])
        )
        self._walkers[rank] = space.begin(rivals.genes[best_rows(rivals, ranked=True)[:1]], self._rng)[0]
        length = max(params.explore_length * space.decisions, _LONG_WALK * record[_SPENT])
        record[_LEFT] = np.ceil(length * 2 ** self._rng.uniform(-0.7, 0.7))
        record[_HEAT] = _COOLER * params.hot * 0.6 ** self._rng.random()
        return int(record[_LEFT])

    def _walk(self, rank: int, moves: int, best: Population, params: PolishParams) -> Walked:
        record = self._records[rank]
        hold = min(_HOLD, _MOST_HOLD ** (1 / max(rank, 1)))
        weights = hold ** np.arange(rank, -1, -1) / self._steps[: rank + 1]
        heat = record[_HEAT] * (_COOLER * params.warm / record[_HEAT]) ** (moves / record[_LEFT])
        walks = Walks(weights[None], np.array([moves]), record[_HEAT, None].copy(), np.array([heat]))
        known = best.values[best.violation == 0, : rank + 1]
        walked = leading(self._space, rank + 1).improve(self._walkers[rank, None], walks, known, self._rng)
        self._walkers[rank] = walked.ends[0]
        record[[_SPENT, _LEFT, _HEAT]] = record[_SPENT] + moves, record[_LEFT] - moves, heat
        return walked
