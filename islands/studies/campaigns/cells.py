"""A campaign is a list of cells, and a cell is one run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from evaluation.line import Instance
from evaluation.records import check_limit
from islands.run import RunInfo
from islands.settings import Settings
from islands.stop import Stop
from islands.studies.outcomes import digest

MAX_CELLS = 200_000
_FAIR_OVERSHOOT = {"seconds": 0.2, "evaluations": 0.01}


@dataclass(frozen=True, eq=False)
class Cell:
    """One run to make: an instance, a contender's settings, a seed and a budget."""

    key: str
    """A digest of all that decides the result, and of no label."""
    instance: Instance
    contender: str
    settings: Settings
    seed: int
    stop: Stop

    def __str__(self) -> str:
        return f"{self.instance.name}, {self.contender}, seed {self.seed}"


@dataclass(frozen=True)
class Campaign:
    """Every instance, under every contender's settings, with every seed."""

    instances: Sequence[Instance]
    contenders: Mapping[str, Settings]
    seeds: Sequence[int]
    stop: Stop
    indicators: Sequence[str] = ()
    """What a comparison should lead with."""

    def __post_init__(self) -> None:
        check_limit(len(self.instances) * len(self.contenders) * len(self.seeds), MAX_CELLS, "runs", "seeds")

    def cells(self) -> list[Cell]:
        """Seed by seed, so that a campaign that is under way can be compared."""
        problems = [(each, digest(each.to_json() | {"name": ""})) for each in self.instances]
        methods = {name: contender_key(settings, self.stop) for name, settings in self.contenders.items()}
        return [
            Cell(digest(problem, methods[name], seed), instance, name, settings, seed, self.stop)
            for seed in self.seeds
            for instance, problem in problems
            for name, settings in self.contenders.items()
        ]


def effective(settings: Settings) -> dict[str, Any]:
    """Every setting that bears on the result, defaults included."""
    data = settings.model_dump(
        mode="json", exclude={"checkpoint_seconds", "stall_seconds"}, exclude_none=True
    )
    for key in data.keys() & {"algorithms", "own_algorithms"}:
        data[key] = {name: data[key][name] for name in dict.fromkeys(settings.islands) if name in data[key]}
    return {key: value for key, value in data.items() if value != {}}


def contender_key(settings: Settings, stop: Stop | None) -> str:
    """A digest of the effective settings and the budget."""
    return digest(effective(settings), stop and stop.model_dump(exclude_none=True))


def overshoot(stop: Stop, runs: Sequence[RunInfo]) -> list[str]:
    """A sentence for each limit that some of the runs passed by more than is fair."""
    spent: dict[str, list[float]] = {
        "seconds": [run.search_seconds for run in runs],
        "evaluations": [run.evaluations for run in runs],
    }
    return [
        f"Runs spent up to {over:.0%} more {name} than the budget."
        for name, amounts in spent.items()
        if (limit := getattr(stop, name))
        and (over := max(amounts, default=0) / limit - 1) > _FAIR_OVERSHOOT[name]
    ]


def budget_text(stop: Stop) -> str:
    """The limits in words, such as `10 s or 200 epochs`."""
    units = {
        "seconds": "s",
        "epochs": "epochs",
        "evaluations": "evaluations",
        "stagnation": "epochs of stagnation",
    }
    return " or ".join(f"{limit:,.12g} {units[name]}" for name, limit in stop if limit is not None)
