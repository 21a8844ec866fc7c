"""Compiling a line's terms, each behind one entry, and listing their addresses for `linked` to call."""

from functools import cache
from hashlib import sha256
from typing import Any

from numba import typeof

from evaluation.compiling.sources import fingerprint
from evaluation.jit import kernel
from evaluation.paced.terms.forms import ByLine, ByPlace, BySequence, ByTask, Form
from evaluation.paced.terms.moves import Move
from evaluation.paced.terms.view import NOW
from operators.paced.columns import Columns
from operators.paced.walk.linked import KEEP, LOAD, RISE, entry_arguments
from operators.paced.walk.state import State
from operators.references import ReferenceType, pinned


def link(columns: Columns, stations: int, state: State) -> list[Any]:
    """Fill `state.links`. Returns what they point into, which must be held as long as the state is used."""
    held = []
    for column, form in columns.of_form(Form).items():
        match form:
            case ByPlace():
                entry = _by_place(form.cost)
            case ByTask():
                entry = _by_task(form.cost, 0.5 if form.in_pairs else 1.0)
            case ByLine():
                entry = _by_line(form.value)
            case BySequence():
                entry = _by_sequence(form.load, form.rise, form.keep, form.trouble)
            case _:
                continue
        data = form.set_up(columns.line, stations)
        memory, arguments = (
            pinned(data),
            entry_arguments(*(ReferenceType(typeof(each)) for each in (data, state))),
        )
        entry.compile(arguments)
        compiled = entry.overloads[arguments]
        address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
        state.links[column] = address, memory.ctypes.data, form.ticks if isinstance(form, BySequence) else 0
        held.append((entry, data, memory))
    return held


def _entry(function: Any) -> Any:
    """An address is looked up by name, which terms of one form and kind of data would otherwise share."""
    function.__qualname__ += sha256(fingerprint(function).encode()).hexdigest()[:16]
    return kernel(function)


@cache
def _by_place(cost: Any) -> Any:
    def place_term(
        data: Any, state: State, request: int, place: int, b: int, c: int, d: int, most: float
    ) -> float:
        return float(cost(data, state, place))

    return _entry(place_term)


@cache
def _by_task(cost: Any, share: float) -> Any:
    def task_term(
        data: Any, state: State, request: int, balance: int, task: int, home: int, to: int, most: float
    ) -> float:
        here = float(cost(data, state, balance, task, home))
        return share * here if request == LOAD else cost(data, state, balance, task, to) - here

    return _entry(task_term)


@cache
def _by_line(value: Any) -> Any:
    def line_term(
        data: Any, state: State, request: int, guide: int, b: int, c: int, d: int, most: float
    ) -> float:
        amount, state.terms[NOW, guide] = value(data, state)
        return float(amount)

    return _entry(line_term)


@cache
def _by_sequence(load: Any, rise: Any, keep: Any, trouble: Any) -> Any:
    def sequence_term(
        data: Any, state: State, request: int, first: int, head_end: int, tail: int, end: int, most: float
    ) -> float:
        if request == RISE:
            return float(rise(data, state, Move(first, head_end, tail, end), most))
        if request == KEEP:
            keep(data, state, Move(first, head_end, tail, end))
            return 0.0
        return float(load(data, state)) if request == LOAD else float(trouble(data, state, first, head_end))

    return _entry(sequence_term)
