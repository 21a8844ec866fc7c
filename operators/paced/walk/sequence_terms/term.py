"""What a sequence term is. docs/architecture.md has an example of an objective and of a rule."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from evaluation.arrays import Ints
from evaluation.jit import inline
from evaluation.paced.line import PacedLine
from operators.paced.walk.moves import Move
from operators.paced.walk.state import State
from operators.population import Genes


@inline
def _keep_nothing(data: Any, state: State, move: Move) -> None:
    pass


@inline
def no_trouble(data: Any, state: State, position: int, luck: int) -> int:
    """The `trouble` of a term that cannot say where its cost arises."""
    return 0


@dataclass(frozen=True)
class SequenceTerm:
    """An objective or a rule, as a walk keeps it up to date.

    `load`, `rise`, `keep` and `trouble` are `inline` functions, compiled apart from the walk and only when a
    line uses them. Each is given what `set_up` made and the walk's state, of which it may read
    `sequence[KEPT]` and add to `tally[CLOCK]`. Positions count from 1.
    """

    name: str
    """The objective's name; for a rule, the field of the instance that asks for it."""
    set_up: Callable[[PacedLine], Any]
    """Makes the term's data: a NamedTuple of numbers and arrays. Only the arrays can change."""
    load: Callable[[Any, State], float]
    """Starts afresh on the kept sequence, and returns its value; for a rule, its violation."""
    rise: Callable[[Any, State, Move, float], float]
    """What a move would add. Once that is unlikely to be within the last argument, any more will do."""
    ticks: int
    """About how many nanoseconds `rise` takes at least. Further effort is the term's to add to the clock."""
    keep: Callable[[Any, State, Move], None] = _keep_nothing
    """Takes in the move that `rise` has just scored, before the kept sequence makes it."""
    binds: Callable[[PacedLine], bool] | None = None
    """For a rule, whether a plan of the line can break it. A walk never adds to a rule's violation."""
    step: float = 1.0
    """For an objective, the rise that a walk at heat 1 accepts about one time in three."""
    trouble: Callable[[Any, State, int, int], int] = no_trouble
    """A position that adds to the value, sought from a given one with 30 random bits; 0 if there is none."""
    labels: Callable[[PacedLine], Ints] | None = None
    """`(models,)`, equal for models that the term cannot tell apart. Some moves pair up such units."""
    in_runs: bool = False
    """Whether good sequences have runs of one label, so that moves should take whole runs."""
    bound: Callable[[PacedLine], float] = lambda line: 0.0
    """No feasible plan scores less."""
    start: Callable[[PacedLine], Genes] | None = None
    """Builds a sequence `(units,)` that does well by this term."""
