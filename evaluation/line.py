"""What every kind of line offers: its instance, and the scoring of plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Protocol, Self

from pydantic import Field

from evaluation.arrays import Floats
from evaluation.errors import InputError, unknown
from evaluation.objectives import Objectives
from evaluation.records import Flag, Name, Record, index_names, parse

if TYPE_CHECKING:
    import pyarrow as pa

Plan = dict[str, Any]
"""One plan in its JSON form."""


class Instance(Record):
    """The fields all kinds share. Each kind subclasses it."""

    format: Literal[1] = 1
    kind: str
    name: Name
    objectives: list[str] = Field(min_length=1)
    ranked: Flag = False
    """Whether the objectives are in order of importance: any gain in one outweighs all after it."""
    own_objectives: dict[Name, str] = Field(default_factory=dict)
    """Those of `objectives` that a user's program defines, with their meanings. It fills itself in."""

    def to_json(self) -> dict[str, Any]:
        """The JSON form, without the optional fields that hold their defaults."""
        return {"format": self.format, "kind": self.kind} | self.model_dump(
            mode="json", exclude_defaults=True
        )

    def changed(self, **fields: Any) -> Self:
        """A validated copy with some top-level fields replaced by values in JSON form."""
        return parse(type(self), self.to_json() | fields)

    def check_objectives(self, known: Objectives) -> None:
        """Refuse unknown names, and note a user's own, so that their runs open where they are not defined."""
        index_names(self.objectives, "objectives")
        own = {}
        for position, name in enumerate(self.objectives):
            if name not in known and name not in self.own_objectives:
                raise InputError(unknown("objective", name, known.names_for(self)), f"objectives[{position}]")
            if known.is_own(name):
                own[name] = known.about(name).meaning or self.own_objectives.get(name, "")
        # The record is frozen for its users, not for its own validation.
        vars(self)["own_objectives"] = own


@dataclass(frozen=True)
class Breach:
    """One place where a plan breaks a rule: in words, and as data. Positions count from 1."""

    rule: str
    message: str
    amount: float = 1.0
    """By how much, in the rule's own unit: time for a limit on time, and otherwise a count."""
    stations: tuple[str, ...] = ()
    side: str | None = None
    tasks: tuple[str, ...] = ()
    positions: tuple[int, ...] = ()
    model: str | None = None
    worker: str | None = None


@dataclass(frozen=True)
class Assessment:
    """One plan judged. `objectives` is empty when the plan is too incomplete to score."""

    violations: list[str]
    objectives: dict[str, float]
    breaches: tuple[Breach, ...] = ()
    """On a paced line, each of `violations` with its place."""

    @property
    def feasible(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations


class Line(Protocol):
    """An instance as arrays. A batch is the kind's own NamedTuple of arrays, with plans on the first axis."""

    @property
    def instance(self) -> Instance:
        """The instance that the arrays were made from."""

    @property
    def applicable(self) -> tuple[str, ...]:
        """Every objective that this instance has the data for."""

    def score(self, batch: Any, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        """Values `(plans, objectives)`, and constraint violation `(plans,)`, exactly 0 when feasible.

        A batch is taken to be complete and in precedence order; `assess` checks that too.
        """

    def read_plans(self, plans: Sequence[Plan]) -> Any:
        """Complete plans as a batch; InputError for any other."""

    def write_plans(self, batch: Any) -> list[Plan]:
        """A batch's plans in JSON form."""

    def assess(self, plan: Plan) -> Assessment:
        """Every broken rule in plain words, and every applicable objective.

        Raises InputError only for a wrong shape or an unknown name.
        """

    def plan_schema(self) -> "pa.Schema":
        """One Arrow field per top-level key of a plan, such that `Table.from_pylist` round-trips plans."""
