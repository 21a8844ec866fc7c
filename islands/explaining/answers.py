"""What an explanation consists of. docs/explain.md describes the JSON form."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal, NamedTuple

from evaluation.kinds import parse_instance
from evaluation.line import Instance, Plan
from islands.explaining.patches import Patch, patched


class Limit(NamedTuple):
    """The number in a rule, where raising it loosens the rule."""

    value: float
    whole: bool
    patch: Callable[[float], Patch]
    text: Callable[[float], str]
    objective: str | None = None
    """The one whose least value is the tightest limit that a plan can keep."""


@dataclass(frozen=True, eq=False)
class UserRule:
    """One thing that the user asked of every plan. `patch` drops it."""

    kind: str
    field: str
    text: str
    patch: Patch
    tasks: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    cell: str | None = None
    limit: Limit | None = None

    def __str__(self) -> str:
        return f"{self.text} ({self.cell or self.field})"


@dataclass(frozen=True)
class Change:
    """A change to the instance, with a plan that keeps every rule after it."""

    text: str
    patch: Patch
    plan: Plan
    least: bool | None = None
    """Where it sets a number: whether it is proven that a smaller step would not do."""

    def apply(self, instance: Instance) -> Instance:
        """The explained instance with this change made."""
        return parse_instance(patched(instance.to_json(), self.patch))


@dataclass(frozen=True)
class Answer:
    """The answer to one question. Unless it is `possible`, the rules of `conflict` stand in the way."""

    question: Literal["plan", "stations", "operators", "takt"]
    title: str
    verdict: Literal["proven", "not found", "possible"]
    cause: str
    reason: str
    conflict: list[UserRule] = field(default_factory=list)
    minimal: bool = False
    """Whether, for each rule of `conflict`, a plan was found that keeps all its others."""
    changes: list[Change] = field(default_factory=list)
    """Each is enough alone."""


@dataclass(frozen=True)
class Cost:
    """What dropping some rules gains, by objective. `proven` says that no plan gains more, or less."""

    text: str
    rules: list[UserRule]
    gains: dict[str, float]
    proven: bool


@dataclass(frozen=True)
class Explanation:
    """`plan` is the present one. `status` is `infeasible` only if it is proven that there is none."""

    status: Literal["feasible", "infeasible", "unknown"]
    notes: list[str]
    plan: Plan | None
    objectives: dict[str, float]
    answers: list[Answer]
    costs: list[Cost] = field(default_factory=list)
    untried: int = 0
    """Rules whose cost there was no time to find."""

    def to_json(self) -> dict[str, Any]:
        return _plain(self)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {
            each.name: _plain(getattr(value, each.name)) for each in fields(value) if each.name != "limit"
        }
    return [*map(_plain, value)] if isinstance(value, list | tuple) else value
