"""Local search on a paced line: annealing walks, and what is done to their starts first."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from evaluation.arrays import Floats, spans
from evaluation.objectives import Depends
from evaluation.paced.line import PacedLine
from evaluation.paced.objectives import OBJECTIVES
from operators.paced.columns import OVERLOAD, Columns, columns_for
from operators.paced.layout import Layout
from operators.paced.lengths import closed_up
from operators.paced.refit.refitter import Refitter, can_refit
from operators.paced.splicing import can_splice, splice
from operators.paced.tuning import TUNING
from operators.paced.walk.tables import move_ticks
from operators.paced.walk.walker import Walker
from operators.pool import Pool, make_pool
from operators.population import Genes
from operators.space import Walked, Walks

_MOVE_IN_NODES = 3
_USUAL_TICKS = 116
"""A move on a 30 x 45 line."""


def move_cost(line: PacedLine, columns: Columns | None) -> float:
    """A move's cost with its share of beam nodes, as `Space.move_cost` counts it."""
    cost = move_ticks(line, columns) / _USUAL_TICKS
    if line.tasks and line.models > 1 and len(line.instance.objectives) > 1:
        cost *= 1 + TUNING.resequence_share
    return cost + (0.3 * _nodes_per_move(line) if can_refit(line) else 0.0)


def _nodes_per_move(line: PacedLine) -> float:
    return TUNING.refit_nodes_with_setups if line.has_setups else TUNING.refit_nodes


def _only(walks: Walks, rows: ArrayLike) -> Walks:
    return Walks._make(part[np.asarray(rows)] for part in walks)


class Improver:
    """One epoch's local search on a line whose terms are all compiled."""

    def __init__(self, layout: Layout, columns: Columns) -> None:
        self._layout, self._line, self._columns = layout, layout.line, columns
        self.walker = Walker(layout, columns)
        self._splices = can_splice(columns)
        self._alone: dict[int, Walker] = {}
        self._refitter = Refitter(layout, columns) if can_refit(layout.line) else None

    def run(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        pool, tried, starts = make_pool(known, self._layout.width), self.walker.tried, starts.copy()
        found = self._refit(self._refitter, starts, walks, pool, rng) if self._refitter else []
        passed = np.zeros((TUNING.passed * self._splices, self._line.tasks), np.int16)
        ends, alone = starts.copy(), (walks.weights == 0).any(axis=1)
        ends[~alone] = self.walker.run(starts[~alone], _only(walks, ~alone), pool, rng, passed=passed)[0]
        for row in np.flatnonzero(alone):
            ends[[row]], best = self._walk_alone(starts[[row]], _only(walks, [row]), rng)
            found.append(best)
        spliced = self._splice(starts, ends, passed, walks, pool, rng) if len(passed) else starts[:0]
        if 0 < self.walker.sequence_share < 1 and len(self._columns.objectives) > 1:
            plans = np.concatenate([starts, spliced, self.walker.pooled(pool)[: len(starts)]])
            self._resequence(plans, walks, pool, rng)
        found.append(spliced)
        met = closed_up(self._layout, np.concatenate([self.walker.pooled(pool), *found]))
        met = np.concatenate([met, self._with_best_sequence(met, starts)])
        return Walked(ends, met, self.walker.tried - tried, donors=np.concatenate([ends, *found]))

    def _with_best_sequence(self, plans: Genes, starts: Genes) -> Genes:
        """Where no term ties the sequence to the balance, one good sequence serves every new balance."""
        line, columns = self._line, self._columns
        own = [name for name in columns.objectives if Depends.BALANCE not in OBJECTIVES.about(name).depends]
        if columns.flow_follows_sequence or not (0 < len(own) < len(columns.objectives) and len(starts)):
            return plans[:0]
        values, violation = line.score(self._layout.split(starts), own)
        best = np.lexsort([(values / spans(values)).sum(axis=1), violation])[0]
        plans = plans.copy()
        plans[:, : line.units] = starts[best, : line.units]
        return plans

    def _walk_alone(self, start: Genes, walk: Walks, rng: Generator) -> tuple[Genes, Genes]:
        """The end and the best plan of a walk that keeps no objective up to date but its own."""
        objective, instance = int(walk.weights.argmax()), self._line.instance
        if objective not in self._alone:
            line = self._line.aiming_at([instance.objectives[objective]])
            columns = columns_for(line)
            assert columns is not None
            self._alone[objective] = Walker(Layout(line), columns)
            # So that it runs the kernel that is already compiled.
            self._alone[objective].resequences = self.walker.resequences
        walker, pool = self._alone[objective], make_pool(np.empty((0, 1)), self._layout.width)
        end = walker.run(start, walk._replace(weights=walk.weights[:, [objective]]), pool, rng)[0]
        self.walker.tried, walker.tried = self.walker.tried + walker.tried, 0
        return end, walker.pooled(pool)

    def _splice(
        self, starts: Genes, ends: Genes, passed: Genes, walks: Walks, pool: Pool, rng: Generator
    ) -> Genes:
        """For some of the walks, the best balance under their weights and for their first sequence."""
        layout = self._layout
        rows = rng.permutation(len(starts))[: TUNING.splices]
        kept = layout.split(np.concatenate([starts, ends, self.walker.pooled(pool)])).station[:, 0]
        sequences, prices = (
            layout.split(starts[rows]).sequence,
            self.walker.strict_prices(starts, walks)[rows],
        )
        return layout.assign(splice(self._columns, kept, passed, sequences, prices, rng)[:, None], sequences)

    def _resequence(self, plans: Genes, walks: Walks, pool: Pool, rng: Generator) -> None:
        """Walk on the sequence alone."""
        moves, length = (
            int(TUNING.resequence_share * walks.moves.sum()),
            TUNING.resequence_moves * self._line.units,
        )
        count = max(1, moves // length)
        heat = TUNING.resequence_heats[0] * 2 ** rng.uniform(-1.5, 0, count)
        weights = walks.weights[rng.integers(len(walks.weights), size=count)]
        own = Walks(weights, np.full(count, moves // count), heat, np.full(count, TUNING.resequence_heats[1]))
        self.walker.run(plans[rng.integers(len(plans), size=count)], own, pool, rng, sequence_only=True)

    def _refit(
        self, refitter: Refitter, starts: Genes, walks: Walks, pool: Pool, rng: Generator
    ) -> list[Genes]:
        """Rebuild the starts of the coolest walks in place, or else make fresh plans and return them."""
        line = self._line
        effort = 1 + int(_nodes_per_move(line) * walks.moves.sum())
        prices = self.walker.strict_prices(starts, walks)
        sequencing = _MOVE_IN_NODES * TUNING.relaunches * TUNING.relaunch_moves * line.units
        coupled = self.walker.sequence_share and prices[:, OVERLOAD].any() and not line.is_open
        relaunching = coupled and rng.random() < TUNING.relaunch_share
        fresh = []
        for row in np.argsort(walks.heat_from, kind="stable"):
            if effort <= 0:
                break
            if relaunching and effort > 2 * sequencing:
                plan = self._relaunch(refitter.level_plan, walks.weights[row], pool, rng)
                effort -= sequencing
                for _ in range(TUNING.relaunch_rounds):
                    plan, spent = refitter.improve(
                        plan, prices[row], max(effort, sequencing), rng, TUNING.relaunch_width
                    )
                    effort -= spent
                fresh.append(plan)
            else:
                starts[[row]], spent = refitter.improve(starts[[row]], prices[row], effort, rng)
                effort -= spent
        return fresh

    def _relaunch(self, plan: Genes, weights: Floats, pool: Pool, rng: Generator) -> Genes:
        """The best of a few fresh sequences for the plan's balances, which should be level.

        Balances that have adapted to one sequence make every other look worse than it is.
        """
        moves = TUNING.relaunch_moves * self._line.units
        one = Walks(weights[None], np.array([moves]), *np.array(TUNING.relaunch_heats)[:, None])
        walks = Walks._make(part.repeat(TUNING.relaunches, axis=0) for part in one)
        ends, reached = self.walker.run(
            plan.repeat(TUNING.relaunches, axis=0), walks, pool, rng, sequence_only=True
        )
        return ends[np.lexsort([(reached[:, :-1] * weights).sum(axis=1), reached[:, -1]])[:1]]
