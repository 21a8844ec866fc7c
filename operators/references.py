"""Passing a NamedTuple of many arrays between compiled functions as one pointer.

Numba passes a tuple as all its words, several hundred for a walk's state. That makes calls slow, and
compiling them several times slower.
"""

from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from evaluation.arrays import Ints
from evaluation.jit import kernel

binding.initialize_native_asmparser()


class ReferenceType(types.Type):
    """numba's type for a named tuple that is passed by its address."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(
            name=f"Reference({target.instance_class.__module__}.{target.instance_class.__name__})"
        )

    def __str__(self) -> str:
        """With the fields, since a kernel's file in the cache is named after this."""
        return f"{self.name}{[*zip(self.target.fields, map(str, self.target), strict=True)]}"

    @property
    def key(self) -> Any:
        return self.target


@register_model(ReferenceType)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: Any) -> None:
        super().__init__(manager, front_type, manager.lookup(front_type.target).get_value_type().as_pointer())


@intrinsic
def reference(_: Any, record: Any) -> Any:
    """Stands in for `record`, which must be an argument of the calling kernel, until that kernel returns."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = cgutils.alloca_once_value(builder, values[0])
        # Fields are read as constants. This empty barrier keeps those reads after the copy above.
        barrier = ir.FunctionType(pointer.type, [pointer.type])
        return builder.asm(barrier, "", "=r,0,~{memory}", [pointer], side_effect=True)

    return ReferenceType(record)(record), build


def pinned(record: Any) -> Ints:
    """Memory that a reference to `record` can point to, for as long as the record's arrays are held."""
    # Numba describes an array by five words, and two more for each axis.
    memory = np.zeros(sum(5 + 2 * np.ndim(field) for field in record), np.int64)
    _pin(record, memory.ctypes.data)
    return memory


@kernel
def _pin(record: Any, address: int) -> None:
    _store(record, address)


@intrinsic
def _store(_: Any, record: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[0], builder.inttoptr(values[1], values[0].type.as_pointer()))
        return context.get_dummy_value()

    return types.none(record, types.int64), build


@infer_getattr
class _Fields(AttributeTemplate):
    key = ReferenceType

    def generic_resolve(self, kind: ReferenceType, name: str) -> Any:
        return kind.target[kind.target.fields.index(name)] if name in kind.target.fields else None


@lower_getattr_generic(ReferenceType)
def _read_field(context: Any, builder: Any, kind: ReferenceType, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = kind.target[index]
    value = _read_constant(
        builder, cgutils.gep_inbounds(builder, pointer, 0, index), context.get_value_type(field)
    )
    return impl_ret_borrowed(context, builder, field, value)


def _read_constant(builder: Any, pointer: Any, kind: Any) -> Any:
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = ir.Constant(kind, ir.Undefined)
    for index, element in enumerate(kind.elements):
        part = _read_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index), element)
        value = builder.insert_value(value, part, index)
    return value
