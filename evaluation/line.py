"""What every kind of line offers: its instance, and the scoring of plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Protocol, Self

from pydantic import Field

from evaluation.arrays import Floats
from evaluation.errors import InputError, unknown
from evaluation.records import Name, Record, index_names, parse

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

    def to_json(self) -> dict[str, Any]:
        """The JSON form, without the optional fields that hold their defaults."""
        return {"format": self.format, "kind": self.kind} | self.model_dump(
            mode="json", exclude_defaults=True
        )

    def changed(self, **fields: Any) -> Self:
        """A validated copy with some top-level fields replaced by values in JSON form."""
        return parse(type(self), self.to_json() | fields)

    def check_objectives(self, known: Sequence[str]) -> None:
        index_names(self.objectives, "objectives")
        for position, name in enumerate(self.objectives):
            if name not in known:
                raise InputError(unknown("objective", name, known), f"objectives[{position}]")


@dataclass(frozen=True)
class Assessment:
    """One plan judged. `objectives` is empty when the plan is too incomplete to score."""

    violations: list[str]
    objectives: dict[str, float]

    @property
    def feasible(self) -> bool:
        return not self.violations


class Line(Protocol):
    """An instance as arrays. A batch is the kind's own NamedTuple of arrays, with plans on the first axis."""

    @property
    def instance(self) -> Instance: ...

    @property
    def applicable(self) -> tuple[str, ...]:
        """Every objective that this instance has the data for."""

    def score(self, batch: Any, objectives: Sequence[str]) -> tuple[Floats, Floats]:
        """Values `(plans, objectives)`, and constraint violation `(plans,)`, exactly 0 when feasible.

        A batch is taken to be complete and in precedence order; `assess` checks that too.
        """

    def read_plans(self, plans: Sequence[Plan]) -> Any:
        """Complete plans as a batch; InputError for any other."""

    def write_plans(self, batch: Any) -> list[Plan]: ...

    def assess(self, plan: Plan) -> Assessment:
        """Every broken rule in plain words, and every applicable objective.

        Raises InputError only for a wrong shape or an unknown name.
        """

    def plan_schema(self) -> "pa.Schema":
        """One Arrow field per top-level key of a plan, such that `Table.from_pylist` round-trips plans."""
