"""The quantities that walks keep up to date on one line, each in a column.

The first columns are what the flow model adds up. After them come the line's own terms, as many as it has,
grouped by form. Every objective, and the violation, is a weighted sum of columns.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple, TypeVar

import numpy as np

from evaluation.arrays import Flags, Floats, padded
from evaluation.paced.line import PacedLine
from evaluation.paced.terms.forms import (
    FLOW,
    ByLine,
    ByPair,
    ByPlace,
    BySequence,
    ByTask,
    ByThreshold,
    Form,
    Reads,
    Sum,
)
from evaluation.paced.terms.term import OBJECTIVES, TERMS, Term
from operators.paced.tuning import TUNING

F = TypeVar("F", bound=Form)

OVERLOAD, CARRY, BUSY, STRAIN, LATE, OFFERED, STATIONS, FLOOR, THRESHOLDS = range(9)
"""`FLOW`; the station count; the least overload that the loads allow; and the first of the line's own."""


class Groups(NamedTuple):
    """The first column of each form. Thresholds on each model's load come before them all."""

    of_mix: int
    by_place: int
    by_task: int
    by_line: int
    guides: int
    by_pair: int
    by_sequence: int
    end: int


class Columns:
    """Which column holds what. `columns_for` makes it."""

    def __init__(self, line: PacedLine, objectives: dict[str, Form], rules: dict[str, Form]) -> None:
        self.line, self.objectives, self.rules = line, objectives, rules
        sums = [
            [form.weights(line) if isinstance(form, Sum) else {name: 1.0} for name, form in each.items()]
            for each in (objectives, rules)
        ]
        fixed = [*FLOW, "stations", ""]
        named = objectives | rules
        self.forms: dict[str, Form] = {
            name: form
            for weights in sums[0] + sums[1]
            for name in weights
            if name not in fixed and type(form := named.get(name) or _form(TERMS[name], line)) is not Form
        }
        """Of the terms that have a column, by name."""
        groups: list[list[str]] = [[] for _ in Groups._fields]
        for name, form in sorted(self.forms.items(), key=lambda item: self._turn(item[1])):
            groups[self._turn(form)[0]].append(name)
        groups[5] = [f"guide of {name}" for name in groups[4]]
        self.names = [*fixed, *(name for group in groups for name in group)]
        self.first = Groups(*(THRESHOLDS + np.cumsum([len(group) for group in groups])).tolist())

        rows = np.zeros((len(objectives) + 1, padded(self.first.end)))
        for row, weights in [*enumerate(sums[0]), *((-1, each) for each in sums[1])]:
            for name in weights.keys() & {*self.names}:
                rows[row, self.names.index(name)] += weights[name]
        self.sums: Floats = rows
        """`(objectives + 1, columns)`: the objectives, and then the violation."""
        self.soft: Floats = rows[-1] * (np.arange(rows.shape[1]) < self.first.by_pair)
        """The violation that a walk may run up for a while, at a price."""
        used = np.abs(rows).sum(axis=0) > 0
        self.aimed: Flags = np.abs(rows[:-1]).sum(axis=0) > 0
        """The columns that are part of an objective."""
        self.has_movement = bool(used[[OVERLOAD, CARRY]].any())
        self.has_strain, self.has_busy = bool(used[STRAIN]), bool(used[BUSY:STATIONS].any())
        self.reads: Reads = reduce(or_, (form.reads for form in self.forms.values()), Reads.NOTHING)
        self.flow_follows_sequence = (
            self.has_movement or self.has_strain or (self.has_busy and line.changeover_time is not None)
        )
        self.depends_on_balance = bool(used[:STATIONS].any()) or self.first.by_pair > THRESHOLDS

    def of_form(self, kind: type[F]) -> dict[int, F]:
        """By column."""
        forms = enumerate(map(self.forms.get, self.names))
        return {column: form for column, form in forms if isinstance(form, kind)}

    def thresholds(self, stations: int) -> dict[int, tuple[Floats, Floats, bool]]:
        """By column: as `Threshold`, with a level and a weight for each model."""
        found, models = {}, self.line.models
        for column, form in self.of_form(ByThreshold).items():
            level, weight, of_mix = form.threshold(self.line, stations)
            found[column] = np.full(models, level, float), np.full(models, weight, float), of_mix
        return found

    def placing(self) -> dict[int, Floats]:
        """`(balances, tasks, stations)` by column: each task's cost at each station, where a term says."""
        line = self.line
        return {
            column: np.broadcast_to(form.table(line), (line.balances, line.tasks, line.stations))
            for column, form in self.of_form(ByTask).items()
            if form.table
        }

    def prices(self, weights: Floats) -> Floats:
        """`(walks, columns)`: what a unit of each costs a walk, violation aside."""
        prices, first = (weights[:, :, None] * self.sums[:-1]).sum(axis=1), self.first
        prices[:, FLOOR] = prices[:, OVERLOAD]
        prices[:, first.guides : first.by_pair] = TUNING.guide * prices[:, first.by_line : first.guides]
        return prices

    def price(self, prices: Floats, name: str) -> float:
        """A term's, out of `(columns,)`; 0 if the line lacks it."""
        return float(prices[self.names.index(name)]) if name in self.names else 0.0

    def _turn(self, form: Form) -> tuple[int, float]:
        """Its group, and its order there: terms by task with a table, and quick sequence terms, go first."""
        match form:
            case ByThreshold():
                return int(form.threshold(self.line, self.line.stations).of_mix), 0
            case ByPlace():
                return 2, 0
            case ByTask():
                return 3, form.table is None
            case ByLine():
                return 4, 0
            case ByPair():
                return 6, 0
        assert isinstance(form, BySequence)
        return 7, form.ticks


class _NoFormError(Exception):
    pass


def _form(term: Term, line: PacedLine) -> Form:
    if (form := term.form(line)) is None:
        raise _NoFormError
    return form


def columns_for(line: PacedLine) -> Columns | None:
    """None if an objective or a rule has only its numpy definition on this line."""
    # A user's own may bear the name of a column that is something else.
    if line.instance.own_objectives.keys() & {*FLOW, *(rule.name for rule in line.rules)}:
        return None
    own = {name: Term(name=name, walk=OBJECTIVES.about(name).walk) for name in line.instance.own_objectives}
    try:
        objectives = {name: _form(own.get(name) or TERMS[name], line) for name in line.instance.objectives}
        return Columns(line, objectives, {rule.name: _form(rule, line) for rule in line.rules})
    except _NoFormError:
        return None
