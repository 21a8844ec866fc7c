"""Measurements kept on disk, a file each, so that a long benchmark can be stopped and extended."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from benchmarks.options import PROJECT
from benchmarks.tables import hardware

Key = tuple[str | int | float, ...]
"""Everything that a measurement depends on, but the code and the machine."""


class Cells:
    """Holds JSON values. With `fresh`, it ignores those of earlier commands, and overwrites them."""

    def __init__(self, folder: Path, fresh: bool = False) -> None:
        self._folder = folder
        self._fresh = fresh
        self._used: dict[Path, dict[str, Any]] = {}
        self._origin = {"hardware": hardware(), "commit": _commit()}

    def __contains__(self, key: Key) -> bool:
        path = self._path(key)
        return path in self._used or (not self._fresh and path.exists())

    def __getitem__(self, key: Key) -> Any:
        if key not in self:
            raise KeyError(key)
        return self._read(self._path(key))

    def __setitem__(self, key: Key, value: Any) -> None:
        path, text = self._path(key), json.dumps(self._origin | {"value": value})
        self._folder.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".partial").write_text(text)
        path.with_suffix(".partial").replace(path)
        self._used[path] = json.loads(text)
        print("measured", *key, file=sys.stderr, flush=True)

    def get(self, key: Key, measure: Callable[[], Any]) -> Any:
        """The kept value, or else `measure()`, which is then kept."""
        if key not in self:
            self[key] = measure()
        return self[key]

    def missing(self, keys: Iterable[Key]) -> list[Key]:
        return [key for key in keys if key not in self]

    def under(self, *prefix: str | float) -> list[Any]:
        """Every kept value whose key goes on from `prefix`. With `fresh`, only this command's."""
        paths = sorted(self._folder.glob(f"{self._path(prefix).stem},*.json"))
        return [self._read(path) for path in paths if path in self._used or not self._fresh]

    def origins(self) -> str:
        """A sentence on the machines and commits behind the values used so far."""
        machines, commits = (sorted({cell[part] for cell in self._used.values()}) for part in self._origin)
        return f"Measured on {' and '.join(machines)}, at commit {', '.join(commits)}."

    def _read(self, path: Path) -> Any:
        if path not in self._used:
            self._used[path] = json.loads(path.read_text())
        return self._used[path]["value"]

    def _path(self, key: Key) -> Path:
        words = (f"{part:g}" if isinstance(part, float) else str(part) for part in key)
        return self._folder / (",".join(re.sub(r"[^\w.-]", _escaped, word) for word in words) + ".json")


def _escaped(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02x}" for byte in match[0].encode())


def _commit() -> str:
    try:
        command = ["git", "describe", "--always", "--dirty"]
        return subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
