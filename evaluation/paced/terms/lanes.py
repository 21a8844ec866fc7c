"""The vector operations of `evaluation.compiling.simd` and `counts`, named without loading numba."""

from typing import Any

from evaluation.jit import Deferred


def _named(name: str, of_counts: bool = False) -> Any:
    def find() -> Any:
        from evaluation.compiling import counts, simd

        return getattr(counts if of_counts else simd, name)

    return Deferred(find)


def of_counts(names: str) -> list[Any]:
    """Those of `counts` with these names."""
    return [_named(name, of_counts=True) for name in names.split()]


load, spread, larger, largest, magnitude, total = map(
    _named, ("load", "spread", "larger", "largest", "magnitude", "total")
)
