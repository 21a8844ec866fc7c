"""How each kind of line is shown: one module per kind, exporting its class as `VIEW`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple, Protocol

from evaluation.kinds import KINDS, objectives_of
from evaluation.line import Line, Plan


class Ratio(NamedTuple):
    """A share such as line efficiency; None on a line with no work."""

    label: str
    basis: str
    value: float | None

    @classmethod
    def of(cls, label: str, basis: str, part: float, whole: float) -> "Ratio":
        """`part / whole`, with no value when `whole` is zero."""
        return cls(label, basis, float(part / whole) if whole > 0 else None)


class Bar(NamedTuple):
    """A load, drawn against `limit` on a scale that ends at `top`."""

    load: float
    limit: float
    top: float


class Listing(NamedTuple):
    """A table for the terminal. Cut short, it keeps its first rows, or those highest in column `rank_by`."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | float | Bar]]
    rank_by: str | None = None
    is_launch_list: bool = False
    """Whether it has a row for each unit, and so takes the place of the bare sequence."""


@dataclass(frozen=True)
class CurrentPlan:
    """Today's plan, on a `line` with today's stations. `objectives` is empty when it cannot be scored."""

    line: Line
    plan: Plan
    violations: list[str]
    objectives: dict[str, float] = field(default_factory=dict)
    caveat: str = ""
    assumes_sequence: bool = False
    name: str = "today's plan"
    label: str = "Today"
    """The name as a column's heading."""

    def value(self, objective: str) -> float | None:
        """None where it would rest on nothing but an assumed sequence."""
        assumed = self.assumes_sequence and self._against_today(objective) == "with its sequence"
        return None if assumed else self.objectives.get(objective)

    def compares(self, objective: str) -> bool:
        """Whether a change from today's value means anything."""
        return self.value(objective) is not None and self._against_today(objective) != "never"

    @property
    def verdict(self) -> str:
        """The heading over `violations`."""
        if self.objectives:
            return f"{self.name.capitalize()} breaks rules that new plans must keep:"
        return f"{self.name.capitalize()} cannot be scored on this line, so no gain is shown:"

    def _against_today(self, objective: str) -> str:
        return objectives_of(self.line.instance.kind).about(objective).against_today


class View(Protocol):
    """What the terminal and the report ask of a kind of line. It is made from the kind's `Line`."""

    models: list[str]

    @property
    def sizes(self) -> str:
        """The line's sizes in a few words."""

    def ratios(self, plan: Plan) -> list[Ratio]:
        """The plan's efficiencies, with the same labels for every plan of the line."""

    def listings(self, plan: Plan, model: int | None) -> list[Listing]:
        """The plan's stations, for one model or for all together."""

    def launches(self, plan: Plan) -> list[str]:
        """The launch sequence; empty where there is none to choose."""

    def current_plan(self) -> CurrentPlan | None:
        """Today's plan, scored, if the instance gives one."""

    def page_line(self) -> dict[str, Any]:
        """What the kind's script in the report needs to know of the line."""

    def page_plan(self, plan: Plan) -> Any:
        """The plan as that script reads it, with numbers for names."""


def view_for(line: Line) -> View:
    """The view of the line's kind."""
    return import_module(f"cli.views.{KINDS[line.instance.kind]}").VIEW(line)
