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


class ChoiceError(InputError):
    """`problem` is the cause without its choices."""

    problem: str
    choices: Sequence[Choice]


def offer(error: InputError, *choices: Choice) -> ChoiceError:
    """The same error, with choices that may mend it."""
    problem, earlier = (error.problem, error.choices) if isinstance(error, ChoiceError) else (error.cause, ())
    offered = ChoiceError("; ".join([problem, *map(_worded, (*earlier, *choices))]), error.place, error.file)
    offered.problem, offered.choices = problem, (*earlier, *choices)
    return offered


def tried(error: ChoiceError, options: ReadOptions, read: Callable[[ReadOptions], object]) -> InputError:
    """The error with only flags that make `read` succeed. A choice that leads to another takes both."""
    parts, waiting = [error.problem], list(error.choices)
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
            parts.append(_worded(Choice(choice.action, changes)))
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
    return InputError("; ".join(parts[:9]), error.place, error.file)


def _worded(choice: Choice) -> str:
    values = (",".join(each) if isinstance(each, list) else str(each) for each in choice.options.values())
    flags = (
        f"{flag_of(name)} {shlex.quote(value)}" for name, value in zip(choice.options, values, strict=True)
    )
    return f"to {choice.action}, give {' '.join(flags)}"
