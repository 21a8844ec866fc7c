"""How compiled code is declared. `evaluation.compiling` caches it.

Only `kernel` loads numba, so a module can hold `inline` functions beside numpy ones and still import quickly.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property, partial
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

F = TypeVar("F", bound=Callable[..., Any])

_ON_MISS: ContextVar[Callable[[], None]] = ContextVar("on_miss", default=lambda: None)
_ON_WAIT: ContextVar[Callable[[], None]] = ContextVar("on_wait", default=lambda: None)


class _CalledOff(BaseException):
    pass


class Deferred:
    """Stands for a function that kernels call, and makes it when numba first asks what it is."""

    def __init__(self, make: Callable[[], Any], py_func: Callable[..., Any] | None = None) -> None:
        self._make, self.py_func = make, py_func

    @cached_property
    def _made(self) -> Any:
        return self._make()

    @property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target

        made = self._made
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(made)

    def __call__(self, *arguments: Any) -> Any:
        raise TypeError("only a kernel can call this function")


def kernel(function: F) -> F:
    """Compile a function that Python calls. It may allocate, it frees the GIL, and it is cached on disk."""
    import numba

    compiled = numba.njit(error_model="numpy", nogil=True, no_cfunc_wrapper=True)(function)
    # With a numba whose inner parts have moved, every process compiles for itself.
    with suppress(ImportError, AttributeError):
        from evaluation.compiling.cache import KernelCache

        KernelCache(compiled, lambda: _ON_MISS.get()(), lambda: _ON_WAIT.get()())
    return compiled


def inline(function: F) -> F:
    """Compile a small function into the kernels that call it.

    It counts no references, which keeps tight loops quick, so it cannot allocate, assign to a slice or
    return a new view.
    """
    return cast(F, Deferred(partial(_callee, function, forceinline=True), function))


def helper(function: F) -> F:
    """Like `inline`, but called: for large or rarely run code, where inlining only slows compilation."""
    return cast(F, Deferred(partial(_callee, function, forceinline=False), function))


def _callee(function: F, forceinline: bool) -> F:
    import numba

    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    with suppress(ImportError, AttributeError):
        from evaluation.compiling.callees import callee_compiler

        options["pipeline_class"] = callee_compiler()
    compiled = numba.njit(forceinline=forceinline, _nrt=False, error_model="numpy", **options)(function)
    # One compilation serves every width of integer and every constant that callers pass.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda given, named: resolve(tuple(map(_widened, given)), named)
    return compiled


def _widened(kind: Any) -> Any:
    import numba

    kind = numba.types.unliteral(kind)
    return numba.int64 if isinstance(kind, numba.types.Integer) and kind.bitwidth < 64 else kind


def argument(array: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A writable C-ordered copy. Numba would compile a kernel anew for each other layout it is given."""
    return np.array(array, dtype=dtype, order="C")


@contextmanager
def on_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call back once, beforehand, if this thread needs a kernel inside the block that is not cached."""
    waiting = [callback]
    token = _ON_MISS.set(lambda: waiting.pop()() if waiting else None)
    try:
        yield
    finally:
        _ON_MISS.reset(token)


def try_cached(action: Callable[[], object]) -> bool:
    """Do `action`, but give up at the first kernel that is not cached. Returns whether it was finished."""
    return _finishes(action, _ON_MISS)


def try_without_waiting(action: Callable[[], object]) -> bool:
    """Like `try_cached`, but it compiles, and gives up only at a kernel that another process is compiling."""
    return _finishes(action, _ON_WAIT)


def _finishes(action: Callable[[], object], obstacle: ContextVar[Callable[[], None]]) -> bool:
    def call_off() -> None:
        raise _CalledOff

    token = obstacle.set(call_off)
    try:
        action()
    except _CalledOff:
        return False
    finally:
        obstacle.reset(token)
    return True
