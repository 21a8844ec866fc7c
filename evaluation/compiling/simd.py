"""Eight float64 values held in vector registers, for use inside kernels.

LLVM does not vectorise loops as short as a line's stations, so kernels say it outright. Lanes support
`+`, `-` and `*`. Arrays are C-ordered float64, their last axis `padded`.
As elsewhere in a kernel, indices are checked only under `NUMBA_BOUNDSCHECK=1`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from evaluation.arrays import LANES

Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class LanesType(types.Type):
    """numba's type for a vector of `LANES` floats."""

    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, _VECTOR)


def address(context: Any, builder: Any, kinds: Any, values: Any, vector: Any = _VECTOR) -> Any:
    """For an intrinsic whose first arguments are a table, a row and a column: the vector's address."""
    table = context.make_array(kinds[0])(context, builder, values[0])
    row, column = (context.cast(builder, values[axis], kinds[axis], types.intp) for axis in (1, 2))
    width = builder.extract_value(table.shape, 1)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, row, builder.extract_value(table.shape, 0))
        cgutils.do_boundscheck(context, builder, column, builder.sub(width, width.type(vector.count - 1)))
    element = builder.gep(table.data, [builder.add(builder.mul(row, width), column)])
    return builder.bitcast(element, vector.as_pointer())


def _is_table(table: Any) -> bool:
    return isinstance(table, types.Array) and (table.ndim, table.layout, table.dtype) == (
        2,
        "C",
        types.float64,
    )


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + LANES]`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, signature.args, values), align=8)

    return (_lanes(table, row, column), build) if _is_table(table) else None


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    """`table[row, column : column + LANES] = lanes`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], address(context, builder, signature.args, values), align=8)
        return context.get_dummy_value()

    return (types.none(table, row, column, lanes), build) if _is_table(table) else None


@intrinsic
def store_bytes(_: Any, table: Any, row: Any, column: Any, lanes: Any) -> Any:
    """Like `store`, into a table of bytes. The values are rounded down, and must be from 0 to 255."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole, narrow = (ir.VectorType(ir.IntType(size), LANES) for size in (32, 8))
        place = address(context, builder, signature.args, values, narrow)
        builder.store(builder.trunc(builder.fptosi(values[3], whole), narrow), place, align=1)
        return context.get_dummy_value()

    return types.none(table, row, column, lanes), build


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(order)), order))


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """The same value in every lane."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), values[0], _INDEX(0))
        return _shuffled(builder, first, [0] * LANES)

    return _lanes(types.float64), build


@intrinsic
def magnitude(_: Any, lanes: Any) -> Any:
    """Each lane's absolute value."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{LANES}f64"), values
        )

    return _lanes(_lanes), build


@intrinsic
def differ(_: Any, left: Any, right: Any) -> Any:
    """Whether any lane is not the same in both."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_unordered("!=", *values), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, ir.IntType(LANES)(0))

    return types.boolean(_lanes, _lanes), build


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _smaller(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _lanewise(combine: Callable[..., Any]) -> Any:
    def lanewise(_: Any, left: Any, right: Any) -> Any:
        return _lanes(_lanes, _lanes), lambda context, builder, signature, values: combine(builder, *values)

    return intrinsic(lanewise)


def _folded(combine: Callable[..., Any]) -> Any:
    """Fold in a fixed order, so that the result is the same on every processor."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, count = values[0], LANES
        while count > 1:
            count //= 2
            halves = (_shuffled(builder, vector, list(range(start, start + count))) for start in (0, count))
            vector = combine(builder, *halves)
        return builder.extract_element(vector, _INDEX(0))

    def folded(_: Any, lanes: Any) -> Any:
        return types.float64(_lanes), build

    return intrinsic(folded)


larger = _lanewise(_larger)
smaller = _lanewise(_smaller)
total = _folded(ir.IRBuilder.fadd)
largest = _folded(_larger)
smallest = _folded(_smaller)


def _define(symbol: Callable[..., Any], combine: Callable[..., Any]) -> None:
    type_callable(symbol)(lambda _: lambda left, right: _lanes if left == right == _lanes else None)
    lower_builtin(symbol, LanesType, LanesType)(lambda context, builder, _, values: combine(builder, *values))


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.iadd, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.isub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
