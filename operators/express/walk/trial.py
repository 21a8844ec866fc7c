"""Judging a trial, then keeping it or going back."""

import numpy as np

from evaluation.arrays import LANES, Floats
from evaluation.compiling.simd import load, spread, store, total
from evaluation.jit import helper, inline
from operators.express.layout import LEVEL, MODE, ORDER, STATION
from operators.express.walk import state as figure
from operators.express.walk.state import (
    KEPT,
    OVERUSE,
    TOUCHED,
    TRIAL,
    State,
    level_of,
    mode_of,
    stations_of,
    task_of,
)
from operators.express.walk.station import measure
from operators.pool import Pool, offer
from operators.population import Genes
from operators.randomness import Stream


@helper
def count_resources(state: State) -> int:
    """The stations past the limits on resources; -1 if a station is empty or has too many tasks."""
    overuse = state.tally[OVERUSE]
    for entry in range(state.tally[TOUCHED]):
        slot, held = state.touched[entry], 0
        if not 0 < state.size[TRIAL, slot] <= state.max_tasks:
            return -1
        for place in range(state.size[TRIAL, slot]):
            step = state.steps[TRIAL, slot, place]
            held |= state.needs[task_of(step), mode_of(step)]
        state.held[TRIAL, slot] = held
        if held != state.held[KEPT, slot]:
            for resource in range(len(state.available)):
                overuse -= max(0, state.used[TRIAL, resource] - state.available[resource])
                state.used[TRIAL, resource] += (held >> resource & 1) - (
                    state.held[KEPT, slot] >> resource & 1
                )
                overuse += max(0, state.used[TRIAL, resource] - state.available[resource])
    return overuse


@helper
def energy_rise(state: State, stream: Stream, fit: bool) -> float:
    """Measure the touched stations; what they and the targets add to the energy."""
    slots, priced, change = len(state.line_of), spread(0.0), 0.0
    for entry in range(state.tally[TOUCHED]):
        slot = state.touched[entry]
        measure(state, stream, slot, fit)
        difference = load(state.figures, slots + slot, 0) - load(state.figures, slot, 0)
        priced += difference * load(state.line_prices, state.line_of[slot], 0)
        change += state.figures[slots + slot, figure.SQUARES] - state.figures[slot, figure.SQUARES]
    squares = cycle = 0.0
    for line in range(len(state.share)):
        squares += state.line_figures[line, figure.SQUARES]
        cycle += state.share[line] * (state.target[TRIAL, line] - state.target[KEPT, line])
    smoothness = np.sqrt(max(0.0, squares + change)) - np.sqrt(squares)
    return total(priced) + state.prices[figure.CYCLE] * cycle + state.prices[figure.SMOOTHNESS] * smoothness


@helper
def settle(state: State, keep: bool) -> None:
    """Keep the move under trial, or take it back."""
    source, goal = (TRIAL, KEPT) if keep else (KEPT, TRIAL)
    lines = 0
    for entry in range(state.tally[TOUCHED]):
        slot = state.touched[entry]
        line = state.line_of[slot]
        state.is_touched[slot] = False
        state.size[goal, slot], state.held[goal, slot] = state.size[source, slot], state.held[source, slot]
        state.target[goal, line] = state.target[source, line]
        for place in range(state.size[source, slot]):
            state.steps[goal, slot, place] = state.steps[source, slot, place]
            state.slot_of[line, task_of(state.steps[source, slot, place])] = slot
        copy_lean(state, slot, keep)
        if keep:
            store(state.figures, slot, 0, load(state.figures, len(state.line_of) + slot, 0))
            lines |= 1 << line
    state.tally[TOUCHED], state.tally[figure.CHANGED] = 0, lines
    for resource in range(len(state.available)):
        state.used[goal, resource] = state.used[source, resource]
    for line in range(len(state.share) if keep else 0):
        if lines >> line & 1:
            _sum_line(state, line)


@inline
def copy_lean(state: State, slot: int, keep: bool) -> None:
    trial = len(state.line_of) + slot
    for group in range(0, state.lean.shape[1], LANES):
        store(state.lean, slot if keep else trial, group, load(state.lean, trial if keep else slot, group))


@inline
def _sum_line(state: State, line: int) -> None:
    sums, peak = spread(0.0), 0.0
    for slot in range(state.first_slot[line], state.first_slot[line + 1]):
        sums += load(state.figures, slot, 0)
        peak = max(peak, state.figures[slot, figure.PEAK])
    store(state.line_figures, line, 0, sums)
    state.line_figures[line, figure.PEAK] = peak


@helper
def report(state: State, pool: Pool, designs: Pool) -> float:
    """Work out the kept plan's true values, and offer it if it is feasible. Returns its violation."""
    cycle = operating = resource = squares = 0.0
    violation = state.rule_violation * state.tally[OVERUSE]
    for line in range(len(state.share)):
        peak = state.line_figures[line, figure.PEAK]
        past = peak - state.target[KEPT, line]
        cells = stations_of(state, line) * state.models
        own = state.line_figures[line, figure.SQUARES]
        own += past * (2 * state.line_figures[line, figure.SLACK] + cells * past)
        if state.tally[figure.CHANGED] >> line & 1 and len(state.share) > 1:
            _offer_design(state, designs, line, own)
        squares += own
        cycle += state.share[line] * peak
        operating += state.line_figures[line, figure.OPERATING]
        resource += state.line_figures[line, figure.RESOURCE]
        violation += state.line_figures[line, figure.LATE]
    state.terms[figure.CYCLE], state.terms[figure.SMOOTHNESS] = cycle, np.sqrt(max(0.0, squares))
    state.terms[figure.OPERATING], state.terms[figure.RESOURCE] = operating, resource
    _sum_terms(state, state.values)
    row = offer(pool, state.values) if violation == 0 else -1
    if row >= 0:
        write_genes(state, pool.genes, row)
    return violation


@inline
def _offer_design(state: State, designs: Pool, line: int, squares: float) -> None:
    """Offer one line by itself. Its number and that number's negative keep lines from covering each other."""
    if state.tally[OVERUSE] or state.line_figures[line, figure.LATE]:
        return
    state.terms[figure.CYCLE] = state.line_figures[line, figure.PEAK]
    state.terms[figure.SMOOTHNESS] = squares
    state.terms[figure.OPERATING] = state.line_figures[line, figure.OPERATING]
    state.terms[figure.RESOURCE] = state.line_figures[line, figure.RESOURCE]
    _sum_terms(state, state.design)
    state.design[-2], state.design[-1] = line, -line
    row = offer(designs, state.design)
    if row >= 0:
        write_genes(state, designs.genes, row)


@inline
def _sum_terms(state: State, values: Floats) -> None:
    for objective in range(len(state.objectives)):
        value = 0.0
        for term in range(figure.TERMS):
            value += state.objectives[objective, term] * state.terms[term]
        values[objective] = value


@helper
def write_genes(state: State, genes: Genes, row: int) -> None:
    """Write the kept plan into a row of `genes`."""
    part, position = state.slot_of.size, 0
    for slot in range(len(state.line_of)):
        line = state.line_of[slot]
        for place in range(state.size[KEPT, slot]):
            step = state.steps[KEPT, slot, place]
            column = line * len(state.per_level) + task_of(step)
            genes[row, ORDER * part + position] = task_of(step)
            genes[row, STATION * part + column] = slot - state.first_slot[line]
            genes[row, MODE * part + column] = mode_of(step)
            genes[row, LEVEL * part + column] = level_of(step)
            position += 1
