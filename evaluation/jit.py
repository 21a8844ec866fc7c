"""How compiled code is declared, and where it is cached.

Numba's own cache looks only at a kernel's file, so it would serve stale code after a change to a helper
in another file. Kernels here are cached under a digest of every source they are built from.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core import caching, event
from numba.core.runtime import rtsys
from numpy.typing import ArrayLike, DTypeLike, NDArray

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from ((?:evaluation|operators)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILED = re.compile(r"^(@(kernel|inline|helper)|from numba)", re.MULTILINE)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It may allocate, and it is cached on disk."""
    default = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceLocator.__name__}"
    try:
        compiled = numba.njit(error_model="numpy")(function)
        compiled._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = default
    return compiled


def inline(function: F) -> F:
    """Compile a small function into the kernels that call it.

    It counts no references, which keeps tight loops quick, so it cannot allocate, assign to a slice or
    return a new view.
    """
    return _callee(function, forceinline=True)


def helper(function: F) -> F:
    """Like `inline`, but called: for large or rarely run code, where inlining only slows compilation."""
    return _callee(function, forceinline=False)


def _callee(function: F, forceinline: bool) -> F:
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(forceinline=forceinline, _nrt=False, error_model="numpy", **wrappers)(function)
    # One compilation serves every width of integer and every constant that callers pass.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda given, named: resolve(tuple(map(_widened, given)), named)
    return compiled


def _widened(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.bitwidth < 64 else kind


def argument(array: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A writable C-ordered copy. Numba would compile a kernel anew for each other layout it is given."""
    return np.array(array, dtype=dtype, order="C")


@contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back once, beforehand, if anything inside the block has to be compiled."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                callback()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _QuickCache(caching.FunctionCache):
    """Loads a kernel without first loading the compiler, which would take longer than all the kernels."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class SourceLocator(caching.UserWideCacheLocator):
    """Places a kernel in a folder named after its sources."""

    def __init__(self, py_func: Callable[..., Any], py_file: str) -> None:
        super().__init__(py_func, py_file)
        self._digest = _digest(Path(py_file))

    def get_cache_path(self) -> str:
        return str(_cache_folder() / self._digest)

    def get_source_stamp(self) -> str:
        return self._digest


@cache
def _cache_folder() -> Path:
    wanted = Path(os.environ.get("MMAL_CACHE_DIR") or platformdirs.user_cache_dir("mmal-islands"))
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
    except OSError:
        # Cached kernels are code, so the fallback is a private folder. Child processes inherit it.
        os.environ["MMAL_CACHE_DIR"] = tempfile.mkdtemp(prefix="mmal-kernels-")
        return Path(os.environ["MMAL_CACHE_DIR"])
    return wanted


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
    return hashlib.sha256("".join([numba.__version__, *sources.values()]).encode()).hexdigest()[:20]


@cache
def _source(file: Path) -> str:
    return file.read_text(encoding="utf-8")
