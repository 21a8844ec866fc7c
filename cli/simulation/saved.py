"""A run's latest simulation, which its report shows."""

import hashlib
import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from cli.files.output import write_output

if TYPE_CHECKING:
    from islands import Run

FILE = "simulation.json"


def save_simulation(run: "Run", result: dict[str, Any]) -> None:
    """`result` is in JSON form."""
    if run.folder is not None:
        write_output(json.dumps({"format": 1, "of": _digest(run), "result": result}), run.folder / FILE)


def saved_simulation(run: "Run") -> dict[str, Any] | None:
    """None if there is none, or if the run's line or plans have changed since."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        if run.folder is not None:
            saved = json.loads((run.folder / FILE).read_bytes())
            if (saved["format"], saved["of"]) == (1, _digest(run)):
                return dict(saved["result"])
    return None


def _digest(run: "Run") -> str:
    return hashlib.sha256(json.dumps([run.instance.to_json(), run.plans]).encode()).hexdigest()
