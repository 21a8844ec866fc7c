"""What a result depends on besides its instance, settings and seed."""

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
"""The folder that holds this project's packages."""

_SEARCH_CODE = ("evaluation/**/*.py", "operators/**/*.py", "islands/**/*.py")
_NUMERICAL = ("numpy", "numba", "moocore")


@cache
def versions() -> dict[str, str]:
    """Those of Python, this code and the libraries that can change a result."""
    found = {"python": platform.python_version(), "code": _code_digest()}
    for package in ("mmal-islands", *_NUMERICAL, "pyarrow", "ray"):
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def differences(other: dict[str, str]) -> str:
    """How `other` differs from this installation in what decides a front; empty if it does not."""
    here = versions()
    differing = [name for name in ("code", *_NUMERICAL) if other.get(name) != here.get(name)]
    return ", ".join(f"{name} {other.get(name)} against {here.get(name)} here" for name in differing)


def _code_digest() -> str:
    files = sorted(file.as_posix() for pattern in _SEARCH_CODE for file in ROOT.glob(pattern))
    sources = "".join(Path(file).read_text(encoding="utf-8") for file in files)
    return hashlib.sha256(sources.encode()).hexdigest()[:12]
