"""Conditions on tasks, such as `hybrid and not (towbar or awd)`, and the models that meet them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import Flags
from evaluation.errors import InputError
from evaluation.paced.fields import Model, PacedFields

# Word processors and spreadsheets put curly quotes in place of straight ones.
_GRAMMAR = r"""
?either: both | either _OR both
?both: factor | both _AND factor
?factor: _NOT factor -> negated | "(" either ")" | WORD -> name | QUOTED -> name
_OR.2: /or(?![^\s()'"\u2018\u201c])/i
_AND.2: /and(?![^\s()'"\u2018\u201c])/i
_NOT.2: /not(?![^\s()'"\u2018\u201c])/i
QUOTED: /'([^']|'')+'/ | /"[^"]+"/ | /\u2018[^\u2019]+\u2019/ | /\u201c[^\u201d]+\u201d/
WORD: /[^\s()'"\u2018\u201c][^\s()]*/
%ignore /\s+/
"""
_SIGNS = re.compile("[&|!~,;=]")


class Step(NamedTuple):
    """A condition is a list of these, each after its operands."""

    action: str
    """`name`, `negated`, `both` or `either`."""
    name: str = ""
    is_quoted: bool = False


class _Steps:
    """Lark calls these as it parses, so that deep brackets need no recursion."""

    def name(self, parts: list[Any]) -> list[Step]:
        text = str(parts[0])
        if parts[0].type == "WORD":
            return [Step("name", text)]
        return [Step("name", text[1:-1].replace("''", "'") if text[0] == "'" else text[1:-1], True)]

    def negated(self, parts: list[Any]) -> list[Step]:
        return [*parts[0], Step("negated")]

    def both(self, parts: list[Any]) -> list[Step]:
        return [*parts[0], *parts[1], Step("both")]

    def either(self, parts: list[Any]) -> list[Step]:
        return [*parts[0], *parts[1], Step("either")]


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(_GRAMMAR, start="either", parser="lalr", lexer="basic", transformer=_Steps())


@lru_cache(maxsize=8192)
def parse_condition(text: str) -> tuple[Step, ...]:
    """Raises InputError, without a place, that points at the first word that does not fit."""
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        return tuple(_parser().parse(text))
    except UnexpectedCharacters as error:
        at, cause = error.pos_in_stream or 0, "this quote is empty or never closed"
    except UnexpectedToken as error:
        word, wants_name = error.token, "WORD" in error.expected
        at = len(text) if word.type == "$END" else word.start_pos
        if word.type == "$END":
            cause = "a name is missing at its end" if wants_name else "a bracket is never closed"
        elif wants_name:
            cause = f"a name is missing before {word.value!r}"
        elif word.type == "RPAR":
            cause = "this bracket was never opened"
        else:
            cause = f"'and' or 'or' is missing before {word.value!r}"
            cause += "; put a name with a space in single quotes" * (word.type == "WORD")
    raise InputError(f"in the condition, {cause}: {text[:at][-60:]}>>>{text[at:][:60]}")


def quoted(name: str) -> str:
    """A name as a condition must spell it."""
    is_plain = re.fullmatch(r"\w[\w+./-]*", name) and name.lower() not in ("and", "or", "not")
    return name if is_plain else "'" + name.replace("'", "''") + "'"


def names_in(condition: str) -> list[str]:
    """Each once, in order."""
    return list(dict.fromkeys(step.name for step in parse_condition(condition) if step.name))


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _carried(model: Model) -> Iterable[str]:
    return filter(None, (*model.options, model.family or model.name, model.colour))


def _conditions(instance: PacedFields) -> Iterator[tuple[int, tuple[Step, ...]]]:
    for position, task in enumerate(instance.tasks):
        try:
            if task.when and task.when.strip():
                yield position, parse_condition(task.when)
        except InputError as error:
            raise InputError(error.cause, f"tasks[{position}].when") from None


def meets_conditions(instance: PacedFields) -> Flags:
    """`(models, tasks)`: true where the task has no condition, or the model meets it."""
    meets = np.ones((len(instance.tasks), len(instance.models)), bool)
    conditions, carriers = list(_conditions(instance)), dict[str, Flags]()
    nobody = np.zeros(len(instance.models), bool)
    for position, model in enumerate(instance.models if conditions else ()):
        for name in map(_folded, _carried(model)):
            if name not in carriers:
                carriers[name] = nobody.copy()
            carriers[name][position] = True
    for position, steps in conditions:
        stack: list[Flags] = []
        for action, name, is_quoted in steps:
            if action == "name":
                stack.append(carriers.get(_folded(name), nobody))
                if stack[-1] is nobody and not is_quoted and _SIGNS.search(name):
                    cause = f"in the condition, nothing carries {name!r}; join names with and, or and not"
                    raise InputError(f"{cause}, or put one name in single quotes", f"tasks[{position}].when")
            elif action == "negated":
                stack.append(~stack.pop())
            else:
                stack.append(
                    (np.logical_and if action == "both" else np.logical_or)(stack.pop(), stack.pop())
                )
        meets[position] = stack[0]
    return meets.T


def condition_notes(instance: PacedFields) -> list[str]:
    """One for each name in a condition that no model carries."""
    conditions = list(_conditions(instance))
    known = {_folded(name): name for model in instance.models if conditions for name in _carried(model)}
    users: dict[str, list[tuple[str, str]]] = {}
    for position, steps in conditions:
        for key, name in {_folded(step.name): step.name for step in steps if step.name}.items():
            if key not in known:
                users.setdefault(key, []).append((name, instance.tasks[position].name))
    notes = []
    for key, found in users.items():
        tasks = f"task {found[0][1]}" + f" and {len(found) - 1} more" * (len(found) > 1)
        nearest = [f"; the nearest name is {known[each]!r}" for each in get_close_matches(key, known, 1, 0.0)]
        what = "order" if instance.orders else "model"
        notes.append(f"no {what} carries {found[0][0]!r}, so it is false for {tasks}{''.join(nearest)}")
    return notes
