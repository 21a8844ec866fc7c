"""What a benchmark keeps of one run, ours or a peer's."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from evaluation.arrays import Floats
from evaluation.examples import example_names, example_path
from evaluation.indicators import Reference, pareto_front
from evaluation.kinds import parse_instance
from evaluation.line import Instance

CORES = 2
LARGE = ("line-30x45", "integrated-30x45", "cost-30x45", "stoppage-30x30", "express-45")
"""In the reference data."""
EXAMPLES = tuple(f"example-{name}" for name in example_names())
"""The bundled instances. Some have the name of a reference instance, but not its content."""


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


def spread(numbers: list[float]) -> str | None:
    if not numbers:
        return None
    return f"{median(numbers):.3f} ({min(numbers):.3f} to {max(numbers):.3f}; {len(numbers)})"


def quality(best: Floats) -> tuple[str, Callable[[Floats], float]]:
    """How to measure a front against `best`. Hypervolume only says whether a single point was reached."""
    reference = Reference(best)
    if len(reference.front) > 1:
        return "hypervolume ratio", reference.hypervolume_ratio
    return "gap (%)", reference.gap_to_ideal


def reference_path(reference: Path | None, name: str) -> Path:
    if reference is None:
        raise SystemExit(f"{name} is in the reference data; name its folder with --reference")
    return reference / name


def reference_instance(reference: Path | None, name: str) -> Instance:
    """One of `EXAMPLES`, or an instance of the reference data."""
    if name in EXAMPLES:
        path = example_path(name.removeprefix("example-"))
    else:
        path = reference_path(reference, f"instances/{name}.json")
    return parse_instance(json.loads(path.read_text(encoding="utf-8")))


def best_known_path(name: str) -> Path:
    return Path(__file__).with_name("best-known") / f"{name}.csv"


def reference_front(reference: Path | None, name: str) -> Floats | None:
    """The exact or best known front, for the instances that have one."""
    if name in EXAMPLES:
        path = best_known_path(name)
        return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2) if path.exists() else None
    cases = json.loads(reference_path(reference, "cases/fronts.json").read_text(encoding="utf-8"))
    return np.array(cases[name]["front"], float) if name in cases else None
