"""Compiling a function that only kernels call.

Numba optimises each function and makes machine code of it, and then does both again in every caller, up the
whole chain of calls. Here that is left to the kernel at the top.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_ENVIRONMENT = "_ZN08NumbaEnv"
"""How the name of the variable begins in which numba keeps a function's Python objects."""


class _LoopHints(ir.MDValue):
    """LLVM tells loops apart by a node that refers to itself."""

    __eq__, __hash__ = object.__eq__, object.__hash__

    def __init__(self, module: Any, hint: str) -> None:
        hints = module.add_metadata([ir.MetaDataString(module, hint)])
        super().__init__(module, (self, hints), name=str(len(module.metadata)))


class _LinkOnlyLibrary(JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        """Most loops here turn once or twice. Unrolled for many turns they are slower, and compile slowly."""
        for function in module.functions:
            passed = set()
            for block in function.blocks:
                passed.add(block)
                if any(isinstance(each, ir.Block) and each in passed for each in block.terminator.operands):
                    block.terminator.set_metadata(
                        "llvm.loop", _LoopHints(module, "llvm.loop.unroll.runtime.disable")
                    )
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """Keep the code for callers to link. The machine gets only the variables that numba will set."""
        self._finalized = True
        variables = ir.Module()
        variables.triple, variables.data_layout = self._final_module.triple, self._final_module.data_layout
        for each in self._get_module_for_linking().global_variables:
            if each.name.startswith(_ENVIRONMENT):
                variable = ir.GlobalVariable(variables, ir.IntType(8).as_pointer(), each.name)
                variable.linkage = "common"
                variable.initializer = variable.value_type(None)
        self._final_module: Any = binding.parse_assembly(str(variables))
        super()._finalize_final_module()


class _CalleeCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library = library
        return super().compile_extra(function)


def callee_compiler() -> type:
    """A `pipeline_class` for `numba.njit`. Raises AttributeError if numba lacks a part that it changes."""
    for name in (
        "add_ir_module",
        "_optimize_final_module",
        "_finalize_final_module",
        "_get_module_for_linking",
    ):
        getattr(JITCodeLibrary, name)
    return _CalleeCompiler
