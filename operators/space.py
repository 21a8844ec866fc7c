"""Where algorithms and kinds of line meet."""

from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple, Protocol

from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.kinds import KINDS, line_for
from evaluation.line import Instance, Line, Plan
from operators.population import Genes, Population


class Walks(NamedTuple):
    """Annealing walks, one per starting plan.

    A walk minimises the weighted sum of the objectives, with constraint violation penalised. Its
    temperature is heat times the space's typical weighted change per move, and heat falls geometrically
    from `heat_from` to `heat_to`: about 1 forgets the start, about 0.001 is a descent.
    """

    weights: Floats
    """`(walks, objectives)`, per unit of each objective. All are positive, or else just one."""
    moves: Ints
    heat_from: Floats
    heat_to: Floats


class Walked(NamedTuple):
    """The result of `Space.improve`."""

    ends: Genes
    """Where each walk stopped."""
    found: Genes
    """Feasible plans met on the way that no known or other met plan covers."""
    tried: int | None = None
    """How many plans were tried, where that is not the number of moves asked for."""
    donors: Genes | None = None
    """Plans with a part that `Space.pair` may want, where those are more than the ends."""


class Paired(NamedTuple):
    """The result of `Space.pair`."""

    plans: Population
    tried: int
    """How many plans were scored to find them."""


class Built(NamedTuple):
    """The result of `Space.construct`."""

    genes: Genes
    bound: float
    """A proven lower bound on a single objective; minus infinity without one."""


class Space(Protocol):
    """The plans of one instance. It holds no search state, and changes no argument (they may be read-only).

    Genes always describe complete plans in precedence order; other constraints show as violation.
    """

    @property
    def line(self) -> Line: ...

    @property
    def objectives(self) -> tuple[str, ...]: ...

    @property
    def width(self) -> int: ...

    @property
    def key_levels(self) -> Ints:
        """`(keys,)`: for each random key, how many equal bins of [0, 1] are worth telling apart."""

    @property
    def decisions(self) -> int:
        """How many things a move can pick up (units, tasks); walks are sized in multiples of it."""

    @property
    def move_cost(self) -> float:
        """Rough cost of one move, from the instance's sizes alone; 1 is a move on a 30 x 45 paced line."""

    @property
    def plan_cost(self) -> float:
        """Rough cost of breeding and scoring one plan; 1 is a plan of a 30 x 45 paced line."""

    @property
    def lower_bound(self) -> float:
        """A quick proven bound when there is one objective; otherwise minus infinity."""

    @property
    def is_compiled(self) -> bool:
        """Whether every objective has a kernel. If not, `improve` is the slow `operators.climb`."""

    @property
    def splices(self) -> bool:
        """Whether `improve` also puts plans together from the many that its walks pass."""

    @property
    def exact_ends(self) -> tuple[str, ...]:
        """The objectives whose least value `construct` reaches, so that no walk need aim at them alone."""

    def score(self, genes: Genes) -> Population:
        """Score by the line's numpy definitions."""

    def decode(self, keys: Floats) -> Genes:
        """Plans from random keys `(plans, keys)` in [0, 1], ends included."""

    def encode(self, genes: Genes) -> Floats:
        """Keys that decode to these plans."""

    def given(self) -> Genes:
        """Plans that the instance itself supplies to start from; often none."""

    def construct(self, front: Population, attempt: int, rng: Generator) -> Built:
        """Build a few plans (or none) by heuristics, trying to beat `front`, harder as `attempt` grows."""

    def crossover(self, first: Genes, second: Genes, rng: Generator) -> Genes:
        """One child per pair: the head of `first`, then the rest in the order of `second`."""

    def mutate(self, genes: Genes, rng: Generator) -> Genes:
        """Each plan after one random swap or reassignment. Repeating it can reach any plan."""

    def begin(self, starts: Genes, rng: Generator) -> Genes:
        """The plans that new walks start from in place of these, where a walk cannot reach all by itself."""

    def improve(self, starts: Genes, walks: Walks, known: Floats, rng: Generator) -> Walked:
        """Run the walks. `known` is `(plans, objectives)`, the values of feasible plans already in hand."""

    def pair(self, front: Population, donors: Genes, rng: Generator) -> Paired:
        """Plans (maybe none) that `front` does not cover, put together from parts of it and of `donors`."""

    def to_plans(self, genes: Genes) -> list[Plan]: ...

    def from_plans(self, plans: Sequence[Plan]) -> Genes: ...


def space_of(line: Line) -> Space:
    """A search space of a line; each kind's package exports its class as `SPACE`."""
    return import_module(f"operators.{KINDS[line.instance.kind]}").SPACE(line)


def space_for(instance: Instance) -> Space:
    """The search space of an instance."""
    return space_of(line_for(instance))
