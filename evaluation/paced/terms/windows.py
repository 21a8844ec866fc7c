"""How a walk keeps the objectives of spacing rules: by each rule's running count of units with its option.

A window's count is the difference of two running counts, so many windows are scored at once. A move
changes only the windows that reach across its cuts: the others keep their units, or trade them with each
other. Every window is named by its last position.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import LANES, Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms import lanes
from evaluation.paced.terms.forms import BySequence
from evaluation.paced.terms.moves import Move, is_reversal, is_swap, model_after, no_move
from evaluation.paced.terms.view import CLOCK, KEPT, Walk

backwards, larger, load, smaller, spread, store, total, trailing_zeros = lanes.of_counts(
    "backwards larger load smaller spread store total trailing_zeros"
)
COUNTS = 2 * LANES
Counts = Any
_WORD = 63
"""Rules to a word of `options`."""
_HOPE = 8
"""A move may gain about as much as so many positions cost on average."""
_FIRST, _LENGTH = range(2)


class Rules(NamedTuple):
    """The tightest rule comes first. Tables by position have `margin` more columns at each end."""

    units: int
    cyclic: bool
    margin: int
    window: Ints
    most: Ints
    options: Ints
    """`(models, words)`: a bit for each rule."""
    running: Ints
    """`(rules + 1, positions)`: today's units with the option, up to each position. Before the first, less
    than none. The last row is scratch."""
    dearest: Ints
    """`(1, positions)`: the most that a window with an end there can cost."""
    pieces: Ints
    """`(5, 2)`: the stretches that a move lines up, and what lies before and after them."""
    hope: Ints
    """`(1,)`: what the later rules may be expected to gain, at best, when the earlier ones have lost."""


def _set_up(
    chosen: Callable[[PacedTables], Ints], by_windows: bool, line: PacedTables, stations: int
) -> Rules:
    day, rules = line.day, chosen(line)
    pressure = line.demand @ day.carries[:, rules] * day.window[rules] / np.maximum(day.most[rules], 0.5)
    rules = rules[np.argsort(-pressure, kind="stable")]
    margin = int(day.window[rules].max(initial=0)) + 2 * COUNTS
    options = np.zeros((line.models, 1 + len(rules) // _WORD), np.int64)
    for bit, rule in enumerate(rules.tolist()):
        options[:, bit // _WORD] |= day.carries[:, rule].astype(np.int64) << bit % _WORD
    running = np.zeros((len(rules) + 1, line.units + 2 * margin), np.int16)
    earlier = day.carries[day.previous[::-1][:margin]][:, rules]
    running[:-1, :margin] = -np.pad(earlier, [(0, margin - len(earlier)), (0, 0)]).cumsum(axis=0)[::-1].T
    dearest = np.full((1, running.shape[1]), 0 if by_windows else np.iinfo(np.int16).max, np.int16)
    if by_windows:
        dearest[0, margin + 1 - len(earlier) : margin + 1 + line.units] = 1
    window, most = (argument(each[rules], np.int64) for each in (day.window, day.most))
    scratch = np.zeros((5, 2), np.int64), np.zeros(1, np.int64)
    return Rules(line.units, line.cyclic, margin, window, most, options, running, dearest, *scratch)


@inline
def _carries(rules: Rules, model: int, rule: int) -> int:
    return (rules.options[model, rule // _WORD] >> rule % _WORD) & 1


@inline
def _count(rules: Rules, rule: int, position: int) -> int:
    return rules.running[rule, np.uint64(rules.margin + position)]


@inline
def _onward(rules: Rules, rule: int, position: int) -> Counts:
    return load(rules.running, rule, rules.margin + position)


@inline
def _backward(rules: Rules, rule: int, position: int) -> Counts:
    return backwards(_onward(rules, rule, position + 1 - COUNTS))


@inline
def _held(rules: Rules, rule: int, last: int) -> Counts:
    return _onward(rules, rule, last) - _onward(rules, rule, last - rules.window[rule])


@inline
def _costs(rules: Rules, rule: int, last: int, held: Counts) -> Counts:
    """Of the windows from `last` on, if they held so many."""
    column = rules.margin + last
    dearest = smaller(load(rules.dearest, 0, column), load(rules.dearest, 0, column + 1 - rules.window[rule]))
    return smaller(larger(held - spread(rules.most[rule]), spread(0)), dearest)


@inline
def _change(rules: Rules, rule: int, last: int, gained: Counts) -> Counts:
    held = _held(rules, rule, last)
    return _costs(rules, rule, last, held + gained) - _costs(rules, rule, last, held)


@helper
def _load(rules: Rules, walk: Walk) -> float:
    value = 0
    for rule in range(len(rules.window)):
        count = 0
        for position in range(1, rules.units + rules.margin):
            if position <= rules.units:
                count += _carries(rules, walk.sequence[KEPT, position], rule)
            rules.running[rule, rules.margin + position] = count
        if rules.cyclic:
            value += _wrapped_cost(rules, walk, rule, no_move(), 1, rules.units)
            continue
        end = rules.units + rules.window[rule]
        for last in range(1, end, COUNTS):
            value += total(_costs(rules, rule, last, _held(rules, rule, last)), min(end - last, COUNTS))
    rules.hope[0] = 1 + _HOPE * value // rules.units
    return float(value)


@helper
def _wrapped_cost(rules: Rules, walk: Walk, rule: int, move: Move, last: int, windows: int) -> int:
    """The cost of some windows of a cyclic sequence after a move, unit by unit."""
    cost = held = 0
    window, units = rules.window[rule], rules.units
    for position in range(last + 1 - window, last + windows):
        held += _carries(rules, model_after(walk, move, 1 + (position - 1) % units), rule)
        if position >= last:
            cost += min(max(held - rules.most[rule], 0), rules.dearest[0, rules.margin + 1])
            held -= _carries(rules, model_after(walk, move, 1 + (position - window) % units), rule)
    walk.tally[CLOCK] += 8 * (window + windows)
    return cost


@inline
def _rise(rules: Rules, walk: Walk, move: Move, most: float) -> float:
    rise, enough = 0, most + rules.hope[0]
    if rules.cyclic and (
        move.first < rules.margin - 2 * COUNTS or move.end + rules.margin - 2 * COUNTS > rules.units
    ):
        for rule in range(len(rules.window)):
            windows = min(rules.units, move.end - move.first + rules.window[rule] - 1)
            rise += _wrapped_cost(rules, walk, rule, move, move.first, windows)
            rise -= _wrapped_cost(rules, walk, rule, no_move(), move.first, windows)
    elif is_swap(move):
        one, other = walk.sequence[KEPT, move.first], walk.sequence[KEPT, move.tail]
        for word in range(rules.options.shape[1]):
            differing = rules.options[one, word] ^ rules.options[other, word]
            while differing and rise <= enough:
                bit = trailing_zeros(differing)
                differing &= differing - 1
                gained = 1 - 2 * ((rules.options[one, word] >> bit) & 1)
                rise += _swap_rise(rules, walk, word * _WORD + bit, move, gained)
    elif is_reversal(move):
        for rule in range(len(rules.window)):
            rise += _reversal_rise(rules, walk, rule, move)
            if rise > enough:
                break
    else:
        pieces = _line_up(rules, move)
        for rule in range(len(rules.window)):
            rise += _exchange_rise(rules, walk, rule, move, pieces)
            if rise > enough:
                break
    return float(rise)


@inline
def _swap_rise(rules: Rules, walk: Walk, rule: int, move: Move, gained: int) -> int:
    """`gained` is what the earlier position gains. Windows that hold both positions do not change."""
    rise, windows = 0, min(rules.window[rule], move.tail - move.first)
    later = move.tail + rules.window[rule] - windows
    for done in range(0, windows, COUNTS):
        change = _change(rules, rule, move.first + done, spread(gained))
        rise += total(change + _change(rules, rule, later + done, spread(-gained)), windows - done)
        walk.tally[CLOCK] += 6
    return rise


@inline
def _reversal_rise(rules: Rules, walk: Walk, rule: int, move: Move) -> int:
    """A window that holds k units from one end of the stretch gets the k from its other end."""
    before, final, window = move.first - 1, move.end - 1, rules.window[rule]
    rise, windows = 0, min(window, final - before) - 1
    ends = spread(_count(rules, rule, before) + _count(rules, rule, final))
    for done in range(0, windows, COUNTS):
        gained = ends - _backward(rules, rule, final - 1 - done) - _onward(rules, rule, move.first + done)
        rise += total(_change(rules, rule, move.first + done, gained), windows - done)
        left = windows - done
        gained = _backward(rules, rule, before + left) + _onward(rules, rule, final - left) - ends
        rise += total(_change(rules, rule, final + window - left, gained), left)
        walk.tally[CLOCK] += 8
    return rise


@inline
def _line_up(rules: Rules, move: Move) -> int:
    """Fill `pieces` in the order that the move gives them, and return how many there are."""
    first, head_end, tail, end = move
    count, pieces = 0, rules.pieces
    for start, stop in ((first - rules.margin, first), (tail, end), (head_end, tail), (first, head_end)):
        pieces[count, _FIRST], pieces[count, _LENGTH] = start, stop - start
        count += stop > start
    pieces[count, _FIRST], pieces[count, _LENGTH] = end, rules.units + 1 - end
    return count + 1


@inline
def _exchange_rise(rules: Rules, walk: Walk, rule: int, move: Move, count: int) -> int:
    """Piece by piece, the windows that start in it and end after it: as they will be, less as they are."""
    rise, cut, window, pieces = 0, move.first - 1, rules.window[rule], rules.pieces
    for piece in range(count - 1):
        final = pieces[piece, _FIRST] + pieces[piece, _LENGTH] - 1
        # A lane's window takes `taken` units from the following pieces.
        for taken in range(max(1, window - pieces[piece, _LENGTH]), window, COUNTS):
            start = _onward(rules, rule, final + taken - window)
            held, passed, later = spread(_count(rules, rule, final)) - start, 0, piece + 1
            while later < count and passed < min(window - 1, taken + COUNTS):
                before, length = pieces[later, _FIRST] - 1, pieces[later, _LENGTH]
                low, high = spread(_count(rules, rule, before)), spread(_count(rules, rule, before + length))
                held += smaller(larger(_onward(rules, rule, before + taken - passed), low), high) - low
                passed, later = passed + length, later + 1
            old = _costs(rules, rule, final + taken, _onward(rules, rule, final + taken) - start)
            rise += total(_costs(rules, rule, cut + taken, held) - old, window - taken)
            walk.tally[CLOCK] += 8
        cut += pieces[piece + 1, _LENGTH]
    return rise


@helper
def _keep(rules: Rules, walk: Walk, move: Move) -> None:
    before, length, scratch = move.first - 1, move.end - move.first, len(rules.window)
    pieces = 0 if is_reversal(move) else _line_up(rules, move)
    for rule in range(len(rules.window)):
        if is_swap(move) and _carries(rules, walk.sequence[KEPT, move.first], rule) == _carries(
            rules, walk.sequence[KEPT, move.tail], rule
        ):
            continue
        count, written = _count(rules, rule, before), 0
        if is_reversal(move):
            ends = spread(count + _count(rules, rule, move.end - 1))
            for done in range(0, length, COUNTS):
                store(rules.running, scratch, done, ends - _backward(rules, rule, move.end - 2 - done))
        for piece in range(1, pieces - 1):
            first, size = rules.pieces[piece, _FIRST], rules.pieces[piece, _LENGTH]
            shift = count - _count(rules, rule, first - 1)
            for done in range(0, size, COUNTS):
                store(
                    rules.running, scratch, written + done, _onward(rules, rule, first + done) + spread(shift)
                )
            count, written = shift + _count(rules, rule, first + size - 1), written + size
        beyond = _onward(rules, rule, move.end)
        for done in range(0, length, COUNTS):
            store(rules.running, rule, rules.margin + move.first + done, load(rules.running, scratch, done))
        store(rules.running, rule, rules.margin + move.end, beyond)
        walk.tally[CLOCK] += 15 + length // 12


@helper
def _trouble(rules: Rules, walk: Walk, position: int, luck: int) -> int:
    """A unit with the option, in one of the next crowded windows."""
    count = len(rules.window)
    for _ in range(0, rules.units + COUNTS if count else 0, COUNTS):
        rule = luck % count
        walk.tally[CLOCK] += 2 * count
        for _ in range(count):
            costs = _costs(rules, rule, position, _held(rules, rule, position))
            if total(costs, rules.units + 1 - position):
                lanes, wanted = 1, (luck >> 8) % total(costs, rules.units + 1 - position)
                while total(costs, lanes) <= wanted:
                    lanes += 1
                return _carrier(rules, rule, position + lanes - 1, luck >> 16)
            rule = rule + 1 if rule + 1 < count else 0
        position = position + COUNTS if position + COUNTS <= rules.units else 1
    return 0


@inline
def _carrier(rules: Rules, rule: int, last: int, luck: int) -> int:
    """One of today's units with the option in a window, or its last position if there is none."""
    position = max(last - rules.window[rule], 0)
    held = _count(rules, rule, last) - _count(rules, rule, position)
    if not held:
        return last
    wanted = _count(rules, rule, position) + luck % held
    while _count(rules, rule, position) <= wanted:
        position += 1
    return position


def _bound(chosen: Callable[[PacedTables], Ints], by_windows: bool, line: PacedTables) -> float:
    """Windows that lie end to end hold each unit once, so what they have no room for is excess."""
    day, bound = line.day, 0
    for rule in chosen(line).tolist():
        window, most, carried = int(day.window[rule]), int(day.most[rule]), day.carries[:, rule]
        count = int(line.demand @ carried)
        if line.cyclic:
            over = max(0, count * window - most * line.units)
            bound += -(-over // max(1, window - most)) if by_windows else over
            continue
        launched = np.append(day.previous, day.frozen)
        free, count = line.units - len(day.frozen), count - int(carried[day.frozen].sum())
        # Here positions count from the start of `launched`, and a window runs from `last - window` to `last`.
        last = np.arange(len(day.previous) + 1, len(launched) + free + window)
        running = np.append(0, carried[launched].cumsum())
        fixed = running[np.minimum(last, len(launched))] - running[np.clip(last - window, 0, len(launched))]
        places = np.clip(last - len(launched), 0, free) - np.clip(last - window - len(launched), 0, free)
        counted = (
            (last >= window) & (last <= len(launched) + free) if by_windows else np.ones(len(last), bool)
        )
        forced = np.maximum(fixed - most, 0) * counted
        room = np.where(counted, np.minimum(places, np.maximum(most - fixed, 0)), places)
        if by_windows:
            forced, room = forced > 0, np.where(forced > 0, places, room)
        excess = np.maximum(count - np.bincount(last % window, room), 0).astype(int)
        bound += int(forced.sum() + (-(-excess // max(1, window - most)) if by_windows else excess).sum())
    return float(bound)


def _labels(chosen: Callable[[PacedTables], Ints], line: PacedTables) -> Ints:
    return np.unique(
        np.pad(line.day.carries[:, chosen(line)], [(0, 0), (0, 1)]), axis=0, return_inverse=True
    )[1]


def by_rules(ticks: int, chosen: Callable[[PacedTables], Ints], by_windows: bool) -> dict[str, Any]:
    """The `walk` and the `bound` of an objective over the `chosen` spacing rules."""
    set_up, labels = partial(_set_up, chosen, by_windows), partial(_labels, chosen)
    form = BySequence(set_up, _load, _rise, ticks, _keep, _trouble, labels, step=1.2)
    return {"walk": [form], "bound": partial(_bound, chosen, by_windows)}
