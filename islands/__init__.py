"""Who searches, and where. The names below load on first use, so importing the package costs nothing."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from islands.api import resume, solve
    from islands.errors import RunFailed, RunInterrupted
    from islands.progress import Progress
    from islands.run import Run, RunInfo
    from islands.settings import Settings, make_settings
    from islands.stop import Stop
    from islands.storage import load_run

__all__ = [
    "Progress",
    "Run",
    "RunFailed",
    "RunInfo",
    "RunInterrupted",
    "Settings",
    "Stop",
    "load_run",
    "make_settings",
    "resume",
    "solve",
]

_HOMES = {
    "Progress": "progress",
    "Run": "run",
    "RunFailed": "errors",
    "RunInfo": "run",
    "RunInterrupted": "errors",
    "Settings": "settings",
    "Stop": "stop",
    "load_run": "storage",
    "make_settings": "settings",
    "resume": "api",
    "solve": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
