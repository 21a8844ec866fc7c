"""Compiling a line's sequence terms, and listing their addresses for `linked` to call."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from numba import typeof

from evaluation.jit import kernel
from evaluation.paced.line import PacedLine
from operators.paced.walk.linked import KEEP, LOAD, RISE, entry_arguments
from operators.paced.walk.moves import Move
from operators.paced.walk.sequence_terms.term import SequenceTerm
from operators.paced.walk.state import State
from operators.references import ReferenceType, pinned


def link(line: PacedLine, terms: Sequence[SequenceTerm], state: State) -> list[Any]:
    """Fill `state.links`. Returns what they point into, which must be held as long as the state is used."""
    held = []
    for row, term in enumerate(terms):
        data = term.set_up(line)
        entry, memory = _entry(term.load, term.rise, term.keep, term.trouble), pinned(data)
        arguments = entry_arguments(ReferenceType(typeof(data)), ReferenceType(typeof(state)))
        entry.compile(arguments)
        compiled = entry.overloads[arguments]
        address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
        state.links[row] = address, memory.ctypes.data, term.ticks, term.binds is not None
        held.append((entry, data, memory))
    return held


@cache
def _entry(load: Any, rise: Any, keep: Any, trouble: Any) -> Any:
    def sequence_term(
        data: Any, state: State, request: int, first: int, head_end: int, tail: int, end: int, most: float
    ) -> float:
        if request == RISE:
            return float(rise(data, state, Move(first, head_end, tail, end), most))
        if request == KEEP:
            keep(data, state, Move(first, head_end, tail, end))
            return 0.0
        return float(load(data, state)) if request == LOAD else float(trouble(data, state, first, head_end))

    return kernel(sequence_term)
