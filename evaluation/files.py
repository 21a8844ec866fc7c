"""Renaming and deleting files that another program may hold, as virus scanners and Excel do on Windows."""

import time
from collections.abc import Callable
from pathlib import Path

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


def replace(source: Path, target: Path) -> None:
    """Rename a file or folder over `target`. If refused for 3 s, raises a PermissionError that names it."""
    _retry(lambda: source.replace(target), target)


def remove(path: Path) -> None:
    """Delete a file if it is there, as patiently as `replace`."""
    _retry(lambda: path.unlink(missing_ok=True), path)


def _retry(action: Callable[[], object], path: Path) -> None:
    for pause in (*_PAUSES, None):
        try:
            action()
        except PermissionError as error:
            if pause is None:
                cause = f"{error.strerror or 'Permission denied'}; close any program that has it open"
                raise PermissionError(error.errno, cause, str(path)) from None
            time.sleep(pause)
        else:
            return
