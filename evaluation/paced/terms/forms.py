"""The forms in which a walk can keep a term up to date. docs/architecture.md has examples.

Their functions are `inline`, and are compiled apart from the walk, for the lines that use them. Each is
given what `set_up` made, a NamedTuple of numbers and arrays of which only arrays can change, and the `Walk`.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from enum import IntFlag, auto
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags, Floats, Ints
from evaluation.jit import inline
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms.moves import Move
from evaluation.paced.terms.view import Walk

SetUp = Callable[[PacedTables, int], Any]
"""Makes a term's data, for walks on so many stations."""

FLOW = ("overload", "carry", "busy", "strain", "late", "offered")
"""What the flow model adds up over the stations: unfinished work, the last lags, unit times, stoppage risk,
time past the available, and the operators' time less their first lag."""


class Reads(IntFlag):
    """What the station model works out only if a term asks for it."""

    NOTHING = 0
    HIGHEST = auto()
    PERFORMED = auto()
    MEMBERS = auto()
    SPREAD = auto()
    AMOUNTS = auto()
    WORKERS = auto()
    """Who stands where, besides all that `MEMBERS` gives."""


def has_own_crews(line: PacedTables) -> bool:
    """Whether a station's operators follow from its own tasks, as a walk's loads take them to."""
    return not line.crews_follow_plan


@dataclass(frozen=True)
class Form:
    """Alone, it is the form of a rule that no move can break."""

    _: KW_ONLY
    suits: Callable[[PacedTables], bool] = lambda line: True
    """A term may list several forms, and the first that suits the line is used."""
    reads: Reads = Reads.NOTHING
    step: float | None = None
    """An objective's rise that a walk at heat 1 accepts one time in three. Without one it is sampled."""
    relative: float = np.inf
    """The step is at most this many times the value at which the walk starts. For values that come near 0."""


@dataclass(frozen=True)
class Sum(Form):
    """A weighted sum of `FLOW` quantities, of "stations" and of other terms, by name."""

    weights: Callable[[PacedTables], dict[str, float]]


class Threshold(NamedTuple):
    """The sum over places and models of `weight` times the load past `level`. Both may be by model."""

    level: Floats | float
    weight: Floats | float = 1.0
    of_mix: bool = False
    """Whether it is the mixed load, once for each place."""


@dataclass(frozen=True)
class ByThreshold(Form):
    """It needs no code, and lets exchanges, splices and refits see the term coming."""

    threshold: Callable[[PacedTables, int], Threshold]


@dataclass(frozen=True)
class ByTask(Form):
    """A sum over tasks of what each costs at its station."""

    set_up: SetUp
    cost: Callable[[Any, Walk, int, int, int], float]
    """Of a balance, a task and a station for it, with the other tasks where they are."""
    in_pairs: bool = False
    """Whether each cost arises between two tasks, and both count it."""
    concerns: Callable[[PacedTables], Flags | Ints] = lambda line: np.ones(line.tasks, bool)
    """The tasks whose station matters even in the balance of a model that skips them."""
    ties: Callable[[PacedTables], Ints] | None = None
    """`(pairs, 2)`: tasks of which a move that shifts one takes the other along."""
    table: Callable[[PacedTables], Floats] | None = None
    """`(balances, tasks, stations)`: `cost`, if other tasks do not matter. For exchanges and refits."""


@dataclass(frozen=True)
class ByPlace(Form):
    """A sum over places. A move asks again about those it touches; on a two-sided line, about both sides."""

    set_up: SetUp
    cost: Callable[[Any, Walk, int], float]


@dataclass(frozen=True)
class ByLine(Form):
    """Worked out from all places after every move on the balance."""

    set_up: SetUp
    value: Callable[[Any, Walk], tuple[float, float]]
    """The value, and a *guide*: a measure in the same unit that is less flat, which walks also feel. Or 0."""
    ticks: Callable[[PacedTables, int], float] = lambda line, places: places / 2
    """About how many nanoseconds that takes."""


@dataclass(frozen=True)
class ByPair(Form):
    """A sum over neighbouring units. It needs no code. A walk never adds to such a rule's violation."""

    table: Callable[[PacedTables, int], Floats]
    """`(from, to)` by model, for walks on so many stations."""


@inline
def _keep_nothing(data: Any, walk: Walk, move: Move) -> None:
    pass


@inline
def no_trouble(data: Any, walk: Walk, position: int, luck: int) -> int:
    """The `trouble` of a term that cannot say where its cost arises."""
    return 0


@dataclass(frozen=True)
class BySequence(Form):
    """It depends on `sequence[KEPT]` alone. A walk never adds to such a rule's violation."""

    set_up: SetUp
    load: Callable[[Any, Walk], float]
    """Starts afresh on the kept sequence, and returns its value."""
    rise: Callable[[Any, Walk, Move, float], float]
    """What a move would add. Once that is unlikely to be within the last argument, any more will do."""
    ticks: int
    """About how many nanoseconds `rise` takes at least."""
    keep: Callable[[Any, Walk, Move], None] = _keep_nothing
    """Takes in the move that `rise` has just scored, before the kept sequence makes it."""
    trouble: Callable[[Any, Walk, int, int], int] = no_trouble
    """A position that adds to the value, sought from a given one with 30 random bits; 0 if there is none."""
    labels: Callable[[PacedTables], Ints] | None = None
    """`(models,)`, equal for models that the term cannot tell apart. Some moves pair up such units."""
    in_runs: bool = False
    """Whether good sequences have runs of one label, so that moves should take whole runs."""
    gains_from_length: bool = False
    """Whether a longer move counts for more, however long, when walks choose among sorts of move."""
