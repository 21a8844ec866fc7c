"""Choosing what to rebuild, and putting the result back into the plan."""

from functools import cached_property

import numpy as np
from numpy.random import Generator

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.jit import argument
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import Operation
from evaluation.paced.terms.forms import ByLine, ByPlace, ByTask
from operators.paced.columns import Columns
from operators.paced.layout import Layout
from operators.paced.refit.beam import MOST_TASKS, Stretch, search
from operators.paced.refit.costs import level_costs, load_costs, size_costs
from operators.paced.refit.curves import make_curves
from operators.paced.tuning import TUNING
from operators.population import Genes
from operators.randomness import stream_from

_PREPARATION = 35_000
"""What setting a beam up costs, in nodes."""


def can_refit(line: PacedLine) -> bool:
    """Whether each model's balance can be rebuilt alone."""
    alone = line.per_model or line.models == 1
    return alone and line.tasks > 1 and line.is_additive and line.workers.are_alike and not line.u_shaped


class Refitter:
    """Rebuilds one model's balance at a time, by beam search."""

    def __init__(self, layout: Layout, columns: Columns) -> None:
        self._layout, self._columns, self._placing = layout, columns, columns.placing()
        self._line = line = layout.line
        forms = [(rule, columns.rules[rule.name]) for rule in line.rules]
        self._unseen = [
            rule
            for rule, form in forms
            if isinstance(form, ByPlace | ByLine) or (isinstance(form, ByTask) and not form.table)
        ]
        """The rules that a beam cannot see. A refit that adds to their violation is dropped."""
        self._ancestors = line.ancestors
        self._setups = (line.task_setup, line.return_setup)
        self._whole = all(table is None or (table % 1 == 0).all() for table in (line.times, *self._setups))

    @cached_property
    def level_plan(self) -> Genes:
        """A plan whose balances are as even, and as free of setups, as a beam can make them.

        It depends on the line alone, so it is no part of an island's state.
        """
        line, rng = self._line, np.random.default_rng(0)
        prices = 100.0 * self._columns.soft
        plan = self._layout.assign((np.arange(line.tasks) * line.stations // line.tasks)[None, None])
        run = Operation(line, self._layout.split(plan))
        share = min(1.0, TUNING.levelling_jobs / (line.models * line.tasks))
        stretches = 1 + 2 * max((line.stations - 1) // TUNING.refit_stations, (line.tasks - 1) // MOST_TASKS)
        for width in np.repeat(TUNING.levelling_widths, stretches):
            for model in range(line.models):
                run, _ = self._refit(run, model, prices, max(8, int(width * share)), rng, level=True)
        return self._layout.join(run.plans)

    def improve(
        self, plan: Genes, prices: Floats, effort: int, rng: Generator, width: int | None = None
    ) -> tuple[Genes, int]:
        """Refit each model of `plan` `(1, width)` in turn, as far as `effort` nodes allow.

        `prices` is `(columns,)`. Without a `width`, each beam draws its own.
        Returns the new plan and the effort spent.
        """
        spent = 0
        run = Operation(self._line, self._layout.split(plan))
        for model in rng.permutation(self._line.models).tolist():
            if spent >= effort:
                break
            narrowest, widest = TUNING.refit_widths
            drawn = width or min(narrowest * 2 ** int(rng.geometric(0.5) - 1), widest)
            run, nodes = self._refit(run, model, prices, min(drawn, max(8, effort // 200)), rng)
            spent += nodes + _PREPARATION
        return self._layout.join(run.plans), spent

    def _refit(
        self, run: Operation, model: int, prices: Floats, width: int, rng: Generator, level: bool = False
    ) -> tuple[Operation, int]:
        """The refitted plan, or `run` itself if nothing as good was found, and the nodes looked at."""
        line, station = self._line, run.plans.station[0, model]
        performed = line.times[model] > 0
        most = (
            TUNING.refit_stations
            if level or rng.random() > TUNING.short_refit_share
            else int(rng.integers(2, 6))
        )
        stations = _choose_stations(np.bincount(station[performed], minlength=run.stations), most, rng)
        tasks = np.flatnonzero(performed & (station >= stations.start) & (station < stations.stop))
        if not 1 < len(tasks) <= MOST_TASKS:
            return run, 0
        backward = bool(rng.integers(2))
        stretch = self._stretch(run, model, stations, tasks, prices, backward, level)
        if stretch is None:
            return run, 0
        order, places, nodes = search(stretch, width, stream_from(rng))
        if not len(order):
            return run, nodes
        if backward:
            order, places = order[::-1], stations.stop - stations.start - 1 - places[::-1]
        new, within = run.plans.station.copy(), self._layout.order_keys(run.plans.order)
        new[0, model, tasks[order]] = stations.start + places
        within[0, model, tasks[order]] = np.arange(len(order)) / len(order)
        # A task that the model skips goes as early as it can, so that it holds no other back.
        new[0, model, ~performed] = within[0, model, ~performed] = 0
        refitted = Operation(line, self._layout.split(self._layout.assign(new, run.plans.sequence, within)))
        is_worse = any(rule.amount(refitted)[0] > rule.amount(run)[0] for rule in self._unseen)
        return run if is_worse or refitted.stations != run.stations else refitted, nodes

    def _stretch(
        self,
        run: Operation,
        model: int,
        stations: slice,
        tasks: Ints,
        prices: Floats,
        backward: bool,
        level: bool,
    ) -> Stretch | None:
        """None when the present balance is at its bound."""
        line = self._line
        times, present = line.times[model, tasks], run.load[model, 0, stations]
        places, count = run.plans.station[0, model, tasks] - stations.start, len(present)
        top = 1.5 * max(present.max(), present.mean() + times.max() / 2)
        step = float(np.ceil(top / (2 * TUNING.refit_knots))) if self._whole else top / TUNING.refit_knots
        loads = np.arange(0, top + 2 * step, step)
        if level:
            by_load = level_costs(times, count, loads)
        else:
            by_load = load_costs(self._columns, run, model, stations, loads, prices, step)
        by_size = size_costs(
            run, model, stations, len(tasks), self._columns.price(prices, "capacity_variation")
        )
        placing = np.zeros((len(tasks), count))
        for column, table in self._placing.items():
            placing += prices[column] * table[model, tasks, stations]

        sizes = np.minimum(np.bincount(places, minlength=count), by_size.shape[1] - 1)
        cost = placing[np.arange(len(tasks)), places].sum() + by_size[np.arange(count), sizes].sum()
        cost += sum(np.interp(load, loads, curve) for load, curve in zip(present, by_load, strict=True))
        margin = TOLERANCE * max(abs(cost), np.abs(by_load).max())

        pairs = np.ix_(tasks, tasks)
        needs = self._ancestors[pairs]
        setups = np.array(
            [np.zeros(needs.shape) if table is None else table[pairs] for table in self._setups]
        )
        if backward:
            needs, setups = needs.T, setups.transpose(0, 2, 1)
            by_load, by_size, placing = by_load[::-1], by_size[::-1], placing[:, ::-1]
        load_curves, size_curves = make_curves(by_load, step), make_curves(by_size, 1.0)
        onward = load_curves.onward[0]
        bound = np.interp(times.sum() / step, np.arange(len(onward)), onward)
        bound += size_curves.onward[0, min(len(tasks), size_curves.onward.shape[1] - 1)]
        if cost <= bound + margin:
            return None
        return Stretch(
            times,
            needs @ (1 << np.arange(len(tasks))),
            argument(setups, float),
            argument(placing, float),
            load_curves,
            size_curves,
            float((present.sum() - times.sum()) / len(tasks)) if line.has_setups else 0.0,
            float(cost + margin),
            float(TUNING.refit_jitter * (cost - bound)),
        )


def _choose_stations(sizes: Ints, most: int, rng: Generator) -> slice:
    """Up to `most` stations around a random one, as long as a beam can hold their tasks."""
    first = int(rng.integers(len(sizes)))
    end = first + 1
    for leftward in rng.random(min(most, len(sizes)) - 1) < 0.5:
        wider = (first - 1, end) if (leftward and first) or end == len(sizes) else (first, end + 1)
        if sizes[slice(*wider)].sum() > MOST_TASKS:
            break
        first, end = wider
    return slice(first, end)
