"""Who searches, and where. The names below load on first use, so importing the package costs nothing."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from evaluation.kinds import objective
    from evaluation.objectives import Depends
    from islands.algorithms.algorithm import Algorithm
    from islands.algorithms.own import algorithm
    from islands.algorithms.parameters import CommonParams
    from islands.api import resume, solve
    from islands.building.frames import from_table
    from islands.building.model import Model
    from islands.errors import RunFailed, RunInterrupted
    from islands.explaining.api import explain
    from islands.progress import Progress
    from islands.run import Run, RunInfo
    from islands.search import Search
    from islands.settings import Settings, make_settings
    from islands.simulation.api import simulate
    from islands.simulation.results import Simulation
    from islands.stop import Stop
    from islands.storage import load_run

__all__ = [
    "Algorithm",
    "CommonParams",
    "Depends",
    "Model",
    "Progress",
    "Run",
    "RunFailed",
    "RunInfo",
    "RunInterrupted",
    "Search",
    "Settings",
    "Simulation",
    "Stop",
    "algorithm",
    "explain",
    "from_table",
    "load_run",
    "make_settings",
    "objective",
    "resume",
    "simulate",
    "solve",
]

_HOMES = {
    "Algorithm": "islands.algorithms.algorithm",
    "CommonParams": "islands.algorithms.parameters",
    "Depends": "evaluation.objectives",
    "Model": "islands.building.model",
    "Progress": "islands.progress",
    "Run": "islands.run",
    "RunFailed": "islands.errors",
    "RunInfo": "islands.run",
    "RunInterrupted": "islands.errors",
    "Search": "islands.search",
    "Settings": "islands.settings",
    "Simulation": "islands.simulation.results",
    "Stop": "islands.stop",
    "algorithm": "islands.algorithms.own",
    "explain": "islands.explaining.api",
    "from_table": "islands.building.frames",
    "load_run": "islands.storage",
    "make_settings": "islands.settings",
    "objective": "evaluation.kinds",
    "resume": "islands.api",
    "simulate": "islands.simulation.api",
    "solve": "islands.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
