"""Refusals that offer flags. Each offer is tried on the file before the user sees it."""

import shlex
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from evaluation.errors import InputError
from evaluation.readers.options import ReadOptions, flag_of

_MOST_TRIES = 24


class Choice(NamedTuple):
    """`action` follows the word "to". `options` are fields of `ReadOptions`."""

    action: str
    options: dict[str, Any]

    @property
    def flags(self) -> list[str]:
        """The options as the words of a command."""
        values = (",".join(each) if isinstance(each, list) else str(each) for each in self.options.values())
        return [word for pair in zip(map(flag_of, self.options), values, strict=True) for word in pair]


class ShownColumn(NamedTuple):
    """A column of the table in doubt, with its first entries."""

    sheet: str | None
    letter: str
    header: str
    samples: list[str]

    def __str__(self) -> str:
        return f"  {self.letter}  {self.header or '(no header)'}: {' | '.join(self.samples)}"


class ChoiceError(InputError):
    """A question. `problem` is the cause without its choices and columns."""

    problem: str
    choices: Sequence[Choice]
    columns: Sequence[ShownColumn]

    def command(self, words: Sequence[str]) -> str:
        """The command that raised this, with the first choice; blank if there is none."""
        return shlex.join([*words, *self.choices[0].flags]) if self.choices else ""

    def to_json(self) -> dict[str, Any]:
        return {
            "problem": self.problem,
            "place": self.place,
            "file": self.file and str(self.file),
            "choices": [each._asdict() | {"flags": each.flags} for each in self.choices],
            "columns": [each._asdict() for each in self.columns],
        }


def offer(error: InputError, *choices: Choice, columns: Sequence[ShownColumn] = ()) -> ChoiceError:
    """The same error, with choices that may mend it."""
    if isinstance(error, ChoiceError):
        return _asking(error, error.problem, [*error.choices, *choices], columns or error.columns)
    return _asking(error, error.cause, choices, columns)


def _asking(
    error: InputError, problem: str, choices: Sequence[Choice], columns: Sequence[ShownColumn]
) -> ChoiceError:
    offers = (f"to {each.action}, give {shlex.join(each.flags)}" for each in choices)
    lines = ["; ".join([problem, *offers]), *["The columns are:"] * bool(columns), *map(str, columns)]
    asked = ChoiceError("\n".join(lines), error.place, error.file)
    asked.problem, asked.choices, asked.columns = problem, choices, columns
    return asked


def tried(error: ChoiceError, options: ReadOptions, read: Callable[[ReadOptions], object]) -> InputError:
    """The error with only flags that make `read` succeed. A choice that leads to another takes both."""
    parts, waiting, working = [error.problem], list(error.choices), []
    faults: list[InputError] = []
    for _ in range(_MOST_TRIES):
        if not waiting:
            break
        choice = waiting.pop(0)
        changes = dict(choice.options)
        if "ignore" in changes:
            changes["ignore"] = list(dict.fromkeys([*(options.ignore or ()), *changes["ignore"]]))
        try:
            read(options.model_copy(update=changes))
            working.append(Choice(choice.action, changes))
        except InputError as fault:
            further = fault.choices if isinstance(fault, ChoiceError) else ()
            fresh = [each for each in further if not each.options.keys() & (changes.keys() - {"ignore"})]
            for each in fresh:
                both = changes | each.options
                if "ignore" in changes.keys() & each.options.keys():
                    both["ignore"] = changes["ignore"] + each.options["ignore"]
                waiting.append(Choice(f"{choice.action} and {each.action}", both))
            cause = fault.problem if isinstance(fault, ChoiceError) else fault.cause
            if (
                not fresh
                and choice in error.choices[:6]
                and error.choices[1:]
                and cause != error.problem
                and "--" not in cause
            ):
                faults.append(InputError(cause, fault.place, fault.file))
                parts.append(f"to {choice.action} fails ({': '.join(filter(None, (fault.place, cause)))})")
    if len(faults) == len(error.choices[:6]) and len({each.cause for each in faults}) == 1:
        return faults[0]
    return _asking(error, "; ".join(parts), working[:8], error.columns)
