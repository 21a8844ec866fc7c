"""The car-sequencing format of CSPLib, problem 1."""

import re
from itertools import chain
from typing import Any

from evaluation import limits
from evaluation.errors import InputError
from evaluation.readers.draft import Draft
from evaluation.records import check_limit

Line = tuple[str, list[str]]
"""A line's place and its words."""


def is_csplib(text: str) -> bool:
    """Three counts, two lines with a number for each option, then a class with its count and options."""
    words = [words for _, words in _lines(text[:100_000])[:4]]
    if len(words) < 4 or len(words[0]) != 3 or not all(map(_is_whole, chain(*words))):
        return False
    options = int(words[0][1])
    return len(words[3]) == options + 2 and options in (len(words[1]), len(words[2]))


def parse_csplib(text: str, draft: Draft) -> None:
    """Options are named O1, O2 and so on, and classes C0, C1 and so on, by their index."""
    head, mosts, windows, *classes = _lines(text)
    cars, options, count = _numbers(head, 3, "the cars, options and classes")
    check_limit(cars, limits.MAX_UNITS, "cars", head[0])
    names = [f"O{number + 1}" for number in range(options)]
    rules = zip(
        names,
        _numbers(mosts, options, "each option's most"),
        _numbers(windows, options, "each option's window"),
        strict=True,
    )
    if len(classes) != count:
        raise InputError(f"announces {count} classes, but {len(classes)} follow", head[0])
    models: list[dict[str, Any]] = []
    for line in classes:
        index, demand, *flags = _numbers(line, options + 2, "a class's index, count and options")
        if max(flags) > 1:
            raise InputError(f"an option is 0 or 1, got {max(flags)}", line[0])
        carried = [name for name, flag in zip(names, flags, strict=True) if flag]
        if demand:
            draft.places[f"models[{len(models)}]"] = (line[0], None)
            models.append({"name": f"C{index}", "demand": demand, "options": carried})
    if (total := sum(model["demand"] for model in models)) != cars:
        raise InputError(f"announces {cars} cars, but the classes have {total}", head[0])
    draft.places["spacing"] = (windows[0], None)
    draft.form = "benchmark"
    draft.data |= {
        "objectives": ["crowded_windows"],
        "cyclic": False,
        "models": models,
        "spacing": [{"option": name, "most": most, "window": window} for name, most, window in rules],
    }
    draft.notes.append(f"A CSPLib car-sequencing file: {cars} cars in {count} classes, {options} options.")


def _lines(text: str) -> list[Line]:
    bare = (re.sub(r"[%#].*", "", line).split() for line in text.split("\n"))
    return [(f"line {number}", words) for number, words in enumerate(bare, 1) if words]


def _is_whole(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,9}", word))


def _numbers(line: Line, count: int, what: str) -> list[int]:
    place, words = line
    if len(words) != count or not all(map(_is_whole, words)):
        raise InputError(f"should hold {count} whole numbers ({what}), got {' '.join(words)[:60]!r}", place)
    return [int(word) for word in words]
