"""The formats of the line-balancing benchmarks: Scholl's `.IN2`, its form with workers, and `.alb`."""

import re
from typing import Any

from evaluation.errors import InputError
from evaluation.limits import MAX_NUMBER, MAX_TABLE_CELLS, MAX_TASKS, MAX_WORKERS
from evaluation.readers.choices import Choice, offer
from evaluation.readers.draft import Draft
from evaluation.readers.options import ReadOptions
from evaluation.readers.values.numbers import parse_number
from evaluation.readers.values.sides import side_named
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
    "task directions",
    "precedence relations",
    *_SETUPS,
)
_REMARKS = ("order strength", "rand seed", "optimal salbp-1 value")


def is_in2(text: str, suffix: str, options: ReadOptions) -> bool:
    """Numbers one to a line, then arcs. With no arcs they are bare times, unless the first counts them."""
    plain = not (options.precedence or options.also)
    if _has_workers(text):
        return plain and options.header_row is None and not options.times
    if suffix == ".in2" or not re.match(r"\s*[\d.]+\s*\n\s*[\d.]+\s*\n", text):
        return suffix == ".in2" and plain
    numbers, arcs = _split(_lines(text))
    if any(map(_is_end, arcs)) or suffix in (".csv", ".tsv"):
        return any(map(_is_end, arcs))
    counts = [str(len(numbers) - more) for more in (1, 2)]
    counted = numbers[0][1] in counts and options.header_row is None and plain
    paired = all(re.fullmatch(_PAIR, line) for _, line in arcs) and _last_task(arcs) <= len(numbers)
    return counted or (paired and len(arcs) > 1)


def parse_in2(text: str, draft: Draft, header_row: int | None) -> None:
    """The task count, one time a line, then arcs up to `-1,-1`. A `header_row` of 0 means no count."""
    lines = _lines(text)
    end = next((at for at, line in enumerate(lines) if at and _is_end(line)), None)
    if end is None and not _has_workers(text):
        draft.notes.append("There is no end mark -1,-1; check that the file is complete.")
    first, *rest = lines[:end]
    if _has_workers(text):
        _fill_with_workers(draft, _count(first, "the number of tasks"), rest)
        return
    numbers, arcs = _split(lines[:end])
    if numbers and (header_row == 0 or (header_row is None and _lacks_count(numbers, arcs))):
        check_limit(len(numbers), MAX_TASKS, "tasks", first[0])
        draft.notes.append(f"There is no count of the tasks: {first[0]} is read as the time of task 1.")
        _fill(draft, [_amount(line, "a task time") for line in numbers], arcs)
        return
    try:
        count = _count(first, "the number of tasks")
        times = [
            _amount(line, f"the time of task {at} of {count}") for at, line in enumerate(rest[:count], 1)
        ]
        if len(times) < count:
            raise InputError(f"announces {count} tasks, but only {len(times)} times follow", first[0])
        _fill(draft, times, rest[count:])
    except InputError as error:
        raise offer(error, Choice(f"read {first[0]} as a time, not a count", {"header_row": 0})) from None


def _has_workers(text: str) -> bool:
    """A count, then rows of times. Only an `Inf`, or arcs under wider rows, sets them apart from a table."""
    rows = re.match(r"(?i)\s*\d+ *\n\s*((?:[\d.]+|inf)(?:[ \t]+(?:[\d.]+|inf))+)[ \t]*\n", text)
    ends_in_arcs = re.search(r"\n *-?\d+[ \t]+-?\d+\s*$", text[-200:])
    return bool(rows and (re.search(r"(?i)\binf\b", text) or (ends_in_arcs and rows[1].split()[2:])))


def _fill_with_workers(draft: Draft, count: int, lines: list[Line]) -> None:
    """A line for each task, with every worker's time. There are as many stations as workers."""
    rows = [[(place, word) for word in line.split()] for place, line in lines[:count]]
    if len(rows) < count:
        raise InputError(f"announces {count} tasks, but only {len(rows)} lines of times follow")
    size = len(rows[0])
    check_limit(size, MAX_WORKERS, "workers", lines[0][0])
    times = []
    for task, row in enumerate(rows, 1):
        if len(row) != size:
            raise InputError(f"expected {size} times for task {task} of {count}, got {len(row)}", row[0][0])
        times.append([None if each[1].lower() == "inf" else _amount(each, "a time or Inf") for each in row])
        draft.places[f"tasks[{task - 1}]"] = (row[0][0], None)
    # A time of 0 would mean that the model skips the task, whoever does it.
    _fill(draft, [min(filter(None, row), default=1) for row in times], lines[count:])
    draft.data["stations"] = [{"name": f"S{at + 1}"} for at in range(size)]
    draft.data["workers"] = [
        {"name": f"W{at}", "times": {str(task): time for task, time in enumerate(own, 1)}}
        for at, own in enumerate(zip(*times, strict=True), 1)
    ]
    draft.notes.append(f"Read the times of {size} workers, W1 to W{size}, for as many stations.")


def _lacks_count(numbers: list[Line], arcs: list[Line]) -> bool:
    """A first number near the number of tasks may be the count of a file that lost or gained a time."""
    first, last, size = numbers[0][1], _last_task(arcs), len(numbers)
    near = range(min(last, size - 1), size + (1 if last == size else 4))
    return 0 < last <= size and not (re.fullmatch(r"\d{1,9}", first) and int(first) in near)


def _last_task(arcs: list[Line]) -> int:
    return max((int(each) for _, line in arcs for each in re.findall(r"\d{1,9}", line)), default=0)


def _split(lines: list[Line]) -> tuple[list[Line], list[Line]]:
    """The lines before the first pair of numbers, and the rest."""
    start = next((at for at, (_, line) in enumerate(lines) if re.match(_PAIR, line)), len(lines))
    return lines[:start], lines[start:]


def _is_end(line: Line) -> bool:
    return bool(re.match(r"-1\s*[,;\s]\s*-1(?!\d)", line[1]))


def parse_alb(text: str, draft: Draft) -> None:
    """Fill `draft` from the text of an `.alb` file."""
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
    if "task directions" in sections:
        _set_sides(draft, sections["task directions"])


def _set_sides(draft: Draft, lines: list[Line]) -> None:
    tasks = draft.data["tasks"]
    for place, line in lines:
        match = re.fullmatch(r"(\d{1,9})[\s:;,]+(\w+)", line)
        if not match or not (side := side_named(match[2])):
            raise InputError(
                f"expected a task and its side, as `3 L`, `3 R` or `3 E`, got {line[:60]!r}", place
            )
        task = tasks[_task(match[1], len(tasks), place)]
        if "side" in task:
            raise InputError(f"task {task['name']} has a side already", place)
        task["side"] = side
    if absent := [task["name"] for task in tasks if "side" not in task]:
        raise InputError(f"task {absent[0]} of {len(tasks)} has no side", "<task directions>")
    draft.data["layout"] = "two-sided"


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
            known = ", ".join(f"<{each}>" for each in _READ)
            raise InputError(f"unknown section {name[:60]!r}; a tagged task list (.alb) has {known}", place)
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
