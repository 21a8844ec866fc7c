"""The moves of a walk, made in place, and taken back from a journal."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.jit import helper, inline
from operators.paced.floor.tables import EITHER, Floor, is_allowed
from operators.paced.floor.terms import Draft
from operators.randomness import Stream, below

_MOST_STEPS = 12
STEPS, TOUCHED = range(2)
"""Entries of `Journal.tally`."""


class Journal(NamedTuple):
    """What the move under trial has changed."""

    steps: Ints
    """`(steps, 4)`: each task moved, with the station, side and entry that it had."""
    touched: Ints
    """The stations whose rows are saved."""
    rows: Floats
    tally: Ints


def journal_for(draft: Draft) -> Journal:
    """With room for any move on this draft."""
    touched = np.zeros(max(2 * _MOST_STEPS, len(draft.sizes)), np.int64)
    return Journal(np.zeros((_MOST_STEPS, 4), np.int64), touched, draft.rows.copy(), np.zeros(2, np.int64))


@helper
def rebalance(floor: Floor, draft: Draft, journal: Journal, stream: Stream, stations: int) -> None:
    """Move a task with those that must share its station; then, often, one or two to make room."""
    task = below(stream, len(draft.station))
    home = draft.station[task]
    target = _relocate(floor, draft, journal, stream, stations, task, -1)
    if target < 0:
        return
    for _ in range(2):  # A member that precedence holds back may be free once the others have moved.
        for link in range(floor.together.start[task], floor.together.start[task + 1]):
            if draft.station[floor.together.items[link]] != target:
                _relocate(floor, draft, journal, stream, stations, floor.together.items[link], target)
    for _ in range((below(stream, 8) + 1) // 4):
        other = draft.members[target, below(stream, draft.sizes[target])]
        if other != task:
            _relocate(floor, draft, journal, stream, stations, other, home if below(stream, 4) else -1)


@helper
def _relocate(
    floor: Floor, draft: Draft, journal: Journal, stream: Stream, stations: int, task: int, target: int
) -> int:
    """Move a task to `target`, or with -1 to any station in reach. Returns the station, or else -1."""
    tasks, links, last = len(draft.station), floor.links, stations * (1 + floor.u_shaped) - 1
    low, high = 0, last
    for link in range(links.start[task], links.start[task + 1]):
        low = max(low, _stop(floor, draft, links.items[link], last))
    for link in range(links.start[tasks + task], links.start[tasks + task + 1]):
        high = min(high, _stop(floor, draft, links.items[link], last))
    if target < 0:
        own = _stop(floor, draft, task, last)
        if below(stream, 2):
            low, high = max(low, own - 2), min(high, own + 2)
        stop = low + below(stream, high - low + floor.two_sided)
        stop += stop >= own and not floor.two_sided
    elif floor.u_shaped and low <= last - target <= high and (below(stream, 2) or not low <= target <= high):
        stop = last - target
    else:
        stop = target
    station = stop if stop < stations else last - stop
    if not low <= stop <= high or journal.tally[STEPS] == _MOST_STEPS:
        return -1
    if not is_allowed(floor, task, station) and below(stream, 8):
        return -1
    step = journal.tally[STEPS]
    journal.tally[STEPS] += 1
    touch(floor, draft, journal, draft.station[task])
    touch(floor, draft, journal, station)
    journal.steps[step, 0], journal.steps[step, 1], journal.steps[step, 2] = (
        task,
        draft.station[task],
        draft.side[task],
    )
    journal.steps[step, 3] = _take_out(draft, task)
    side, entry = int(stop >= stations), draft.sizes[station]
    if floor.two_sided:
        side = below(stream, 2) if floor.side[task] == EITHER else floor.side[task]
        first, entry = _entries(floor, draft, task, station)
        entry = first + below(stream, entry - first + 1)
    put_in(draft, task, station, side, entry)
    return station


@inline
def _stop(floor: Floor, draft: Draft, task: int, last: int) -> int:
    return last - draft.station[task] if floor.u_shaped and draft.side[task] else draft.station[task]


@inline
def _entries(floor: Floor, draft: Draft, task: int, station: int) -> tuple[int, int]:
    """The first and the last entry that a task may take among a station's members."""
    links, onward, first = floor.links, len(draft.station) + task, 0
    for entry in range(draft.sizes[station]):
        member = draft.members[station, entry]
        for link in range(links.start[task], links.start[task + 1]):
            if links.items[link] == member:
                first = entry + 1
        for link in range(links.start[onward], links.start[onward + 1]):
            if links.items[link] == member:
                return first, entry
    return first, draft.sizes[station]


@helper
def _take_out(draft: Draft, task: int) -> int:
    """Returns the entry that it had."""
    station, entry = draft.station[task], 0
    while draft.members[station, entry] != task:
        entry += 1
    draft.sizes[station] -= 1
    for later in range(entry, draft.sizes[station]):
        draft.members[station, later] = draft.members[station, later + 1]
    return entry


@helper
def put_in(draft: Draft, task: int, station: int, side: int, entry: int) -> None:
    """Insert a task into a station's list at `entry`."""
    for later in range(draft.sizes[station], entry, -1):
        draft.members[station, later] = draft.members[station, later - 1]
    draft.members[station, entry], draft.station[task], draft.side[task] = task, station, side
    draft.sizes[station] += 1


@helper
def touch(floor: Floor, draft: Draft, journal: Journal, station: int) -> None:
    """Save a station's rows, unless this move has."""
    for entry in range(min(journal.tally[TOUCHED], 2 * _MOST_STEPS)):
        if journal.touched[entry] == station:
            return
    journal.touched[journal.tally[TOUCHED]] = station
    journal.tally[TOUCHED] += 1
    _copy_rows(floor, draft.rows, journal.rows, station)


@helper
def take_back(floor: Floor, draft: Draft, journal: Journal) -> None:
    """Undo the journal's steps, last first."""
    for step in range(journal.tally[STEPS] - 1, -1, -1):
        task = journal.steps[step, 0]
        _take_out(draft, task)
        put_in(draft, task, journal.steps[step, 1], journal.steps[step, 2], journal.steps[step, 3])
    for entry in range(journal.tally[TOUCHED]):
        _copy_rows(floor, journal.rows, draft.rows, journal.touched[entry])


@inline
def _copy_rows(floor: Floor, source: Floats, target: Floats, station: int) -> None:
    for place in range(station * (1 + floor.two_sided), (station + 1) * (1 + floor.two_sided)):
        for column in range(source.shape[1]):
            target[place, column] = source[place, column]


@helper
def resequence(sequence: Ints, one: int, other: int, shift: bool) -> None:
    """Swap two units, or carry the first to the second's place. With the two exchanged, it undoes itself."""
    unit, step = sequence[one], 1 if other > one else -1
    for position in range(one, other if shift else one, step):
        sequence[position] = sequence[position + step]
    if not shift:
        sequence[one] = sequence[other]
    sequence[other] = unit
