"""Compiled kernels on disk: one file for each kernel, signature and processor, named after all three.

No index is shared, so machines with one home folder cannot disturb each other. A file that fails its
checksum counts as absent, and is compiled and written anew.
"""

import gc
import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from filelock import FileLock, Timeout
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from evaluation.compiling.folders import cache_folders
from evaluation.compiling.sources import fingerprint
from evaluation.files import replace

_LONGEST_COMPILE_SECONDS = 600
_TOOLS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)


class KernelCache:
    """Takes the place of a dispatcher's cache. A file that cannot be read or written costs only time."""

    def __init__(self, dispatcher: Any, on_miss: Callable[[], None], on_wait: Callable[[], None]) -> None:
        """`on_miss` is called if a kernel is absent, then `on_wait` if another process is compiling it."""
        self._function, self._on_miss, self._on_wait = dispatcher.py_func, on_miss, on_wait
        self._processor = dispatcher.targetctx.codegen().magic_tuple
        dispatcher.compile = partial(self._compile_alone, dispatcher.compile)
        dispatcher._cache = self

    @property
    def cache_path(self) -> str:
        return str(cache_folders()[-1])

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Unlike numba's, it does not first load the compiler, which takes longer than all the kernels."""
        with suppress(Exception):
            if (payload := self._read(self._name(signature))) is not None:
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:
                _write(cache_folders()[-1] / self._name(signature), dumps(result._reduce()))

    def _compile_alone(self, compile_or_load: Callable[[Any], Any], signature: Any) -> Any:
        """Of several processes that lack a kernel, one compiles it and the others wait to load it."""
        with global_compiler_lock, ExitStack() as held:
            name = None
            with suppress(Exception):
                name = self._name(signature)
            if name is not None and self._read(name) is None:
                self._on_miss()
                with suppress(OSError, NotImplementedError):
                    held.enter_context(_claim(cache_folders()[-1] / name, self._on_wait))
                held.enter_context(_collecting_seldom())
            return compile_or_load(signature)

    def _name(self, signature: Any) -> str:
        target = self._processor(), bool(numba.config.BOUNDSCHECK)
        key = repr((_TOOLS, target, fingerprint(self._function), _type_names(signature)))
        return f"{self._function.__name__.strip('_<>')}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.nbc"

    def _read(self, name: str) -> bytes | None:
        for folder in cache_folders():
            with suppress(OSError):
                data = (folder / name).read_bytes()
                if data[:4] == _checksum(name, data[4:]):
                    return data[4:]
        return None


def _type_names(kind: Any) -> Any:
    """Numba's name for a named tuple leaves out its fields, whose order the code depends on."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        record = getattr(kind, "instance_class", tuple)
        return record.__module__, record.__name__, getattr(kind, "fields", ()), [*map(_type_names, kind)]
    return fingerprint(kind.dispatcher) if isinstance(kind, numba.types.Dispatcher) else str(kind)


@contextmanager
def _claim(file: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    lock = FileLock(file.with_suffix(".lock"))
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        on_wait()
        held = lock.acquire(timeout=_LONGEST_COMPILE_SECONDS)
    with held:
        yield
    with suppress(OSError):
        os.unlink(lock.lock_file)


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes millions of lasting objects, which the garbage collector would keep visiting."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], 200_000), *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _write(file: Path, payload: bytes) -> None:
    draft = file.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_checksum(file.name, payload) + payload)
        replace(draft, file)
    finally:
        draft.unlink(missing_ok=True)


def _checksum(name: str, payload: bytes) -> bytes:
    return zlib.crc32(payload, zlib.crc32(name.encode())).to_bytes(4)
