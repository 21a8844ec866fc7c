"""How a walk calls the terms, which are compiled apart from it: by their addresses in `State.links`.

So the walk is compiled once, whichever terms a line has, and a term only when a line has it.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from evaluation.jit import inline
from operators.paced.walk.state import DATA, ENTRY, State

LOAD, RISE, KEEP, TROUBLE = range(4)
"""What a term can be asked."""

Numbers = tuple[int, int, int, int]


def entry_arguments(data: Any, state: Any) -> tuple[Any, ...]:
    """What a term's entry takes: its data, the state, the request, four numbers, and the most rise."""
    return (data, state, *[types.int64] * 5, types.float64)


@intrinsic
def _call(_: Any, entry: Any, data: Any, state: Any, request: Any, numbers: Any, most: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kinds = entry_arguments(types.voidptr, signature.args[2])
        function = context.call_conv.get_function_type(types.float64, kinds).as_pointer()
        pointer = builder.inttoptr(values[1], ir.IntType(8).as_pointer())
        given = [
            context.cast(builder, builder.extract_value(values[4], field), kind, types.int64)
            for field, kind in enumerate(signature.args[4])
        ]
        arguments = [pointer, values[2], values[3], *given, values[5]]
        callee = builder.inttoptr(values[0], function)
        status, result = context.call_conv.call_function(builder, callee, types.float64, kinds, arguments)
        if context.enable_boundscheck:  # Otherwise a term raises nothing.
            with builder.if_then(status.is_error, likely=False):
                context.call_conv.return_status_propagate(builder, status)
        return result

    return types.float64(types.int64, types.int64, state, types.int64, numbers, types.float64), build


@inline
def ask(state: State, column: int, request: int, numbers: Numbers, most: float) -> float:
    """Call a column's term. `linking` has the meaning of the numbers for each form."""
    return _call(state.links[column, ENTRY], state.links[column, DATA], state, request, numbers, most)
