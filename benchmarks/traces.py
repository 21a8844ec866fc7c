"""What a benchmark keeps of one run, ours or a peer's."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from evaluation.arrays import Floats
from evaluation.indicators import pareto_front
from evaluation.kinds import parse_instance
from evaluation.line import Instance

CORES = 2
LARGE = ("line-30x45", "integrated-30x45", "cost-30x45", "stoppage-30x30", "express-45")


@dataclass(frozen=True)
class Trace:
    """`fronts` holds feasible values `(plans, objectives)` by seconds of search. The first one is empty."""

    seconds: float
    """The run's budget."""
    startup: float
    evaluations: int
    fronts: list[tuple[float, Floats]]

    @property
    def final(self) -> Floats:
        return self.fronts[-1][1]

    def front_at(self, seconds: float) -> Floats:
        """The last front that was in hand by then."""
        return [front for time, front in self.fronts if time <= seconds][-1]

    def to_json(self) -> dict[str, Any]:
        fronts = [(time, front.tolist()) for time, front in self.fronts]
        return vars(self) | {"fronts": fronts, "objectives": self.final.shape[1]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        fronts = [(time, np.reshape(front, (-1, data["objectives"]))) for time, front in data["fronts"]]
        return cls(data["seconds"], data["startup"], data["evaluations"], fronts)


def union(fronts: Iterable[Floats]) -> Floats:
    return pareto_front(np.concatenate(list(fronts)))


def median(numbers: Iterable[float]) -> float | None:
    return float(np.median(listed)) if (listed := list(numbers)) else None


def reference_instance(reference: Path, name: str) -> Instance:
    return parse_instance(json.loads((reference / f"instances/{name}.json").read_text(encoding="utf-8")))


def reference_front(reference: Path, name: str) -> Floats | None:
    """The exact or best known front, for the instances that have one."""
    cases = json.loads((reference / "cases/fronts.json").read_text(encoding="utf-8"))
    return np.array(cases[name]["front"], float) if name in cases else None
