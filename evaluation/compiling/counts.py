"""Sixteen 16-bit counts held in a vector register, for use inside kernels. `simd` is its model.

Counts support `+` and `-`, which wrap. Tables are C-ordered int16 with two axes.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros as trailing_zeros
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from evaluation.arrays import LANES
from evaluation.compiling.simd import address

COUNTS = 2 * LANES

Counts = Any

_VECTOR = ir.VectorType(ir.IntType(16), COUNTS)
_WIDE = ir.VectorType(ir.IntType(32), COUNTS)


class CountsType(types.Type):
    """numba's type for a vector of counts."""

    def __init__(self) -> None:
        super().__init__(name="Counts")


_counts = CountsType()


@register_model(CountsType)
class _CountsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR)


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + COUNTS]`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, signature.args, values, _VECTOR), align=2)

    return (_counts(table, row, column), build) if table == types.int16[:, ::1] else None


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, counts: Any) -> Any:
    """`table[row, column : column + COUNTS] = counts`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], address(context, builder, signature.args, values, _VECTOR), align=2)
        return context.get_dummy_value()

    return (types.none(table, row, column, counts), build) if table == types.int16[:, ::1] else None


def _spread(builder: Any, number: Any) -> Any:
    narrow = builder.trunc(number, _VECTOR.element)
    first = builder.insert_element(_VECTOR(ir.Undefined), narrow, _WIDE.element(0))
    return builder.shuffle_vector(first, first, _WIDE([0] * COUNTS))


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _counts(types.int64), lambda context, builder, signature, values: _spread(builder, *values)


@intrinsic
def backwards(_: Any, counts: Any) -> Any:
    """The lanes in the opposite order."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.shuffle_vector(values[0], values[0], _WIDE(list(range(COUNTS))[::-1]))

    return _counts(_counts), build


@intrinsic
def total(_: Any, counts: Any, lanes: Any) -> Any:
    """The sum of the first `lanes` lanes. It may be told of more than there are, up to 32,767."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counted = builder.icmp_signed("<", _VECTOR(list(range(COUNTS))), _spread(builder, values[1]))
        wide = builder.sext(builder.select(counted, values[0], _VECTOR([0] * COUNTS)), _WIDE)
        kind = ir.FunctionType(_WIDE.element, [_WIDE])
        add_up = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{COUNTS}i32")
        return builder.sext(builder.call(add_up, [wide]), ir.IntType(64))

    return types.int64(_counts, types.int64), build


def _choice(comparison: str) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_signed(comparison, *values), *values)

    def choice(_: Any, left: Any, right: Any) -> Any:
        return _counts(_counts, _counts), build

    return intrinsic(choice)


larger = _choice(">")
smaller = _choice("<")


def _define(symbol: Callable[..., Any], combine: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _: lambda left, right: _counts if left == right == _counts else None)
    lower_builtin(symbol, CountsType, CountsType)(lambda _, builder, __, values: combine(builder, *values))


_define(operator.add, ir.IRBuilder.add)
_define(operator.iadd, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
