"""Counting the units that carry an option, window by window."""

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.paced.tables import PacedTables


def window_counts(line: PacedTables, rule: int, sequences: Ints) -> Ints:
    """`(plans, windows)`: the units with the rule's option in each window. Window k ends at position k.

    A cyclic sequence has a window for each unit. Any other has `window - 1` more, which end past the last.
    """
    day = line.day
    window, carried = int(day.window[rule]), day.carries[:, rule]
    today = carried[sequences]
    if line.cyclic:
        flags = today.take(np.arange(-window, line.units), axis=1, mode="wrap")
    else:
        flags = np.zeros((len(today), line.units + 2 * window - 1), bool)
        before = carried[day.previous[-window:]]
        flags[:, window - len(before) : window] = before
        flags[:, window : window + line.units] = today
    running = flags.cumsum(axis=1, dtype=np.int32)
    return running[:, window:] - running[:, :-window]


def full_windows(line: PacedTables, rule: int) -> slice:
    """Those of `window_counts` that have no empty position."""
    first = 0 if line.cyclic else max(0, int(line.day.window[rule]) - 1 - len(line.day.previous))
    return slice(first, line.units)


def excess_units(line: PacedTables, rules: Ints, sequences: Ints) -> Floats:
    """`(plans,)`: over these rules and their windows, the units past the most allowed."""
    total = np.zeros(len(sequences))
    for rule in rules.tolist():
        total += np.maximum(window_counts(line, rule, sequences) - int(line.day.most[rule]), 0).sum(axis=1)
    return total


def crowded_count(line: PacedTables, sequences: Ints) -> Floats:
    """`(plans,)`: over all rules, the full windows that hold more than the most allowed."""
    total = np.zeros(len(sequences))
    for rule, most in enumerate(line.day.most.tolist()):
        total += (window_counts(line, rule, sequences)[:, full_windows(line, rule)] > most).sum(axis=1)
    return total


def most_allowed(line: PacedTables, rule: int) -> int:
    """How many of today's units could carry the rule's option with no window past its limit."""
    day = line.day
    most, window = int(day.most[rule]), int(day.window[rule])
    if line.cyclic:
        return line.units * most // window
    # Taking each position as soon as its window has room fits the most.
    flags = [False] * window + day.carries[day.previous[-window:], rule].tolist()
    held = sum(flags[-window:])
    for _ in range(line.units):
        held -= flags[-window]
        flags.append(held < most)
        held += flags[-1]
    return sum(flags[-line.units :])


def unmet_rules(line: PacedTables) -> list[str]:
    """A sentence for each spacing rule that no sequence can keep, because too many units have its option."""
    what, sentences = "orders" if line.instance.orders else "units", []
    for number, rule in enumerate(line.instance.spacing):
        count, allowed = int(line.demand @ line.day.carries[:, number]), most_allowed(line, number)
        if count > allowed:
            sentences.append(
                f"{count:,} of {line.units:,} {what} {'has' if count == 1 else 'have'} {rule.option};"
                f" {rule.most} in {rule.window} allows {allowed:,}"
            )
    return sentences
