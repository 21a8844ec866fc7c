"""The formats of the line-balancing benchmarks: Scholl's `.IN2`, and `.alb`."""

import re
from typing import Any

from evaluation.errors import InputError, unknown
from evaluation.limits import MAX_NUMBER, MAX_TABLE_CELLS, MAX_TASKS
from evaluation.readers.draft import Draft
from evaluation.readers.values.numbers import parse_number
from evaluation.records import check_limit

Line = tuple[str, str]
"""A line's place and its text."""

_PAIR = r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})"
_SETUPS = {"setup times forward": "task_setup", "setup times backward": "return_setup"}
_READ = (
    "number of tasks",
    "cycle time",
    "number of stations",
    "task times",
    "precedence relations",
    *_SETUPS,
)
_REMARKS = ("order strength", "rand seed", "optimal salbp-1 value")


def parse_in2(text: str, draft: Draft) -> None:
    """The task count, one time a line, then arcs up to `-1,-1`."""
    first, *lines = _lines(text)
    count = _count(first, "the number of tasks")
    times = [
        _amount(line, f"the time of task {task} of {count}") for task, line in enumerate(lines[:count], 1)
    ]
    if len(times) < count:
        raise InputError(f"announces {count} tasks, but only {len(times)} times follow", first[0])
    arcs = lines[count:]
    ends = (at for at, (_, line) in enumerate(arcs) if re.match(r"-1\s*[,;\s]\s*-1(?!\d)", line))
    end = next(ends, None)
    if end is None:
        draft.notes.append("There is no end mark -1,-1; check that the file is complete.")
    _fill(draft, times, arcs[:end])


def parse_alb(text: str, draft: Draft) -> None:
    sections = _sections(text, draft.notes)
    for name in ("number of tasks", "task times"):
        if not sections.get(name):
            raise InputError(f"the section <{name}> is missing or empty")
    count = _count(_only(sections["number of tasks"]), "the number of tasks")
    times: dict[int, float] = {}
    for place, line in sections["task times"]:
        if not (match := re.fullmatch(r"(\d{1,9})(?:\s*[:;,]\s*|\s+)(\S+)", line)):
            raise InputError(f"expected a task and its time, as `3 17`, got {line[:60]!r}", place)
        task = _task(match[1], count, place)
        if task in times:
            raise InputError(f"task {task + 1} has a time already", place)
        times[task] = _amount((place, match[2]), f"the time of task {task + 1}")
    if absent := set(range(count)) - set(times):
        raise InputError(f"task {min(absent) + 1} of {count} has no time", "<task times>")
    _fill(draft, [times[task] for task in range(count)], sections.get("precedence relations", []))
    if sections.get("cycle time"):
        takt = _only(sections["cycle time"])
        draft.data["takt"] = _amount(takt, "the cycle time")
        draft.places["takt"] = (takt[0], None)
    if sections.get("number of stations"):
        stations = _count(_only(sections["number of stations"]), "the number of stations")
        draft.data["stations"] = [{"name": f"S{number + 1}"} for number in range(stations)]
    for name, field in _SETUPS.items():
        if sections.get(name):
            draft.data[field] = _setups(sections[name], count)


def _lines(text: str) -> list[Line]:
    numbered = enumerate(text.partition("\x1a")[0].split("\n"), 1)
    lines = [(f"line {number}", line.strip()) for number, line in numbered if line.strip()]
    if not lines:
        raise InputError("is empty")
    return lines


def _sections(text: str, notes: list[str]) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    body: list[Line] = []
    for place, line in _lines(text):
        if not (heading := re.fullmatch(r"<([^<>]*)>\s*(.*)", line)):
            body.append((place, line))
            continue
        name = " ".join(heading[1].lower().split())
        if name == "end":
            return sections
        if name in sections:
            raise InputError(f"the section <{name}> is given twice", place)
        if name not in _READ + _REMARKS:
            raise InputError(unknown("section", name, _READ), place)
        body = sections[name] = [(place, heading[2])] if heading[2] else []
    notes.append("There is no <end>; check that the file is complete.")
    return sections


def _fill(draft: Draft, times: list[float], arcs: list[Line]) -> None:
    after: list[dict[str, None]] = [{} for _ in times]
    for place, line in arcs:
        if not (match := re.fullmatch(_PAIR, line)):
            raise InputError(f"expected a precedence relation, as `3,7`, got {line[:60]!r}", place)
        before, task = (_task(number, len(times), place) for number in match.groups())
        after[task][str(before + 1)] = None
        draft.places[f"tasks[{task}].after"] = ("precedence relations", None)
    tasks: list[dict[str, Any]] = [
        {"name": str(task + 1), "times": [time], "after": list(after[task])}
        for task, time in enumerate(times)
    ]
    draft.data |= {"models": [{"name": "A", "demand": 1}], "tasks": tasks}
    draft.notes.append(f"Read {len(tasks)} tasks and {sum(map(len, after))} precedence relations.")


def _setups(lines: list[Line], count: int) -> list[list[float]]:
    check_limit(count**2, MAX_TABLE_CELLS, "setup times", lines[0][0])
    table = [[0.0] * count for _ in range(count)]
    for place, line in lines:
        if not (match := re.fullmatch(_PAIR + r"\s*:\s*(\S+)", line)):
            raise InputError(f"expected a setup time, as `3,7:2`, got {line[:60]!r}", place)
        one, other = _task(match[1], count, place), _task(match[2], count, place)
        time = _amount((place, match[3]), "a setup time")
        if table[one][other] not in (0, time):
            raise InputError(f"the setup {one + 1},{other + 1} has another time already", place)
        table[one][other] = time
    return table


def _only(lines: list[Line]) -> Line:
    if len(lines) > 1:
        raise InputError("this section takes one number", lines[1][0])
    return lines[0]


def _count(line: Line, what: str) -> int:
    place, text = line
    if not re.fullmatch(r"\d{1,9}", text) or not int(text):
        raise InputError(f"expected {what}, got {text[:60]!r}", place)
    check_limit(int(text), MAX_TASKS, f"as {what}", place)
    return int(text)


def _task(number: str, count: int, place: str) -> int:
    if not 1 <= int(number) <= count:
        raise InputError(f"there is no task {number}; the tasks are 1 to {count}", place)
    return int(number) - 1


def _amount(line: Line, what: str) -> float:
    """No decimal comma: `3,7` in place of a time is an arc, and means that times are missing."""
    place, text = line
    number = None if re.search(r"[,\s]", text) else parse_number(text)
    if number is None or not 0 <= number <= MAX_NUMBER:
        raise InputError(f"expected {what}, such as 12 or 12.5, got {text[:60]!r}", place)
    return number
