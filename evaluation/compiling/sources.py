"""What a kernel's machine code depends on, besides its argument types and the processor.

Numba's own cache looks only at a kernel's file, so it would serve stale code after a change to a helper
in another file.
"""

import hashlib
import inspect
import pickle
import re
from functools import cache
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from ((?:evaluation|operators)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILED = re.compile(r"^\s*(@(kernel|inline|helper)|from numba|from evaluation\.jit)", re.MULTILINE)


def fingerprint(value: Any) -> str:
    """Text that is the same in every process for the same function, sources and closed-over values."""
    value = getattr(value, "py_func", value)
    if inspect.isfunction(value):
        code, cells = value.__code__, [cell.cell_contents for cell in value.__closure__ or ()]
        others = [cell for cell in cells if getattr(cell, "py_func", cell) is not value]
        where = f"{value.__qualname__}:{code.co_firstlineno}:{_digest(Path(code.co_filename))}"
        return where + fingerprint(others)
    if isinstance(value, tuple | list):
        return f"{type(value).__name__}({','.join(map(fingerprint, value))})"
    return hashlib.sha256(pickle.dumps(value)).hexdigest()


@cache
def _digest(file: Path) -> str:
    """Digest `file` and what it imports, going on through every file that holds compiled code."""
    sources = {file: _source(file)}
    waiting = [file]
    while waiting:
        for module, names in _IMPORT.findall(sources[waiting.pop()]):
            base = _ROOT.joinpath(*module.split("."))
            for path in (base, *(base / name for name in re.findall(r"\w+", names))):
                imported = path.with_suffix(".py")
                if imported not in sources and imported.is_file():
                    sources[imported] = _source(imported)
                    if _COMPILED.search(sources[imported]):
                        waiting.append(imported)
    return hashlib.sha256("".join(sources.values()).encode()).hexdigest()


@cache
def _source(file: Path) -> str:
    return file.read_text(encoding="utf-8")
