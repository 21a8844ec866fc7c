"""The walks themselves: load a plan, then cool it through rounds of moves."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.jit import helper, inline, kernel
from operators.express.layout import LEVEL, MODE, ORDER, STATION
from operators.express.walk import moves
from operators.express.walk import state as figure
from operators.express.walk.state import KEPT, OVERUSE, TRIAL, State, make_step
from operators.express.walk.trial import count_resources, energy_rise, report, settle, write_genes
from operators.pool import Pool
from operators.population import Genes
from operators.randomness import Stream, allowance, below, bits
from operators.references import reference
from operators.schedule import ROUND, Schedule


@kernel
def anneal(
    state: State, pool: Pool, stream: Stream, schedule: Schedule, plans: Genes, reached: Floats
) -> None:
    """Walk from each row of `plans`, leaving where it stopped in its place.

    `reached` `(walks, objectives + 1)` gets the values there, then the violation.
    """
    shared = reference(state), reference(pool), stream, reference(schedule)
    for walk in range(len(plans)):
        _walk(*shared, plans, walk, reached)


@helper
def _walk(
    state: State, pool: Pool, stream: Stream, schedule: Schedule, plans: Genes, walk: int, reached: Floats
) -> None:
    for term in range(figure.TERMS):
        state.prices[term] = schedule.prices[walk, term]
    _load(state, stream, plans, walk)
    violation = report(state, pool)
    heat, usual = schedule.heat[walk], 4 * schedule.step[walk] / state.rule_violation
    penalty = usual
    for done in range(0, schedule.moves[walk], ROUND):
        _set_prices(state, penalty, heat)
        for _ in range(min(ROUND, schedule.moves[walk] - done)):
            if _try_move(state, stream, heat * schedule.step[walk], penalty):
                violation = report(state, pool)
        heat *= schedule.cooling[walk]
        penalty = min(1.03 * penalty, 100 * usual) if violation else max(0.98 * penalty, 0.03 * usual)
    write_genes(state, plans, walk)
    for objective in range(len(state.values)):
        reached[walk, objective] = state.values[objective]
    reached[walk, -1] = violation


@helper
def _load(state: State, stream: Stream, plans: Genes, row: int) -> None:
    part, tasks = state.slot_of.size, len(state.lowest)
    for slot in range(len(state.line_of)):
        state.size[TRIAL, slot] = state.held[KEPT, slot] = 0
    for resource in range(len(state.available)):
        state.used[TRIAL, resource] = 0
    for line in range(len(state.share)):
        for position in range(line * tasks, (line + 1) * tasks):
            task = plans[row, ORDER * part + position]
            column = line * tasks + task
            slot = state.first_slot[line] + plans[row, STATION * part + column]
            step = make_step(task, plans[row, MODE * part + column], plans[row, LEVEL * part + column])
            state.steps[TRIAL, slot, state.size[TRIAL, slot]] = step
            state.size[TRIAL, slot] += 1
    state.tally[OVERUSE] = 0
    # The first pass finds the cycle times, and the second measures against them.
    for _ in range(2):
        for slot in range(len(state.line_of)):
            moves.touch(state, slot)
        state.tally[OVERUSE] = count_resources(state)
        energy_rise(state, stream, False)
        settle(state, True)
        for line in range(len(state.share)):
            state.target[TRIAL, line] = min(state.line_figures[line, figure.PEAK], state.limit[line])


@inline
def _set_prices(state: State, penalty: float, heat: float) -> None:
    """Time past the target costs a share of what a longer cycle would."""
    squares = 0.0
    for line in range(len(state.share)):
        squares += state.line_figures[line, figure.SQUARES]
    for line in range(len(state.share)):
        roughening = max(0.0, state.line_figures[line, figure.SLACK]) / max(np.sqrt(squares), 1e-12)
        longer = state.prices[figure.CYCLE] * state.share[line] + state.prices[figure.SMOOTHNESS] * roughening
        state.line_prices[line, figure.OVER] = longer * min(
            state.knobs[1], state.knobs[0] * (0.01 / heat) ** state.knobs[2]
        )
        state.line_prices[line, figure.LATE] = penalty
        state.line_prices[line, figure.OPERATING] = state.prices[figure.OPERATING]
        state.line_prices[line, figure.RESOURCE] = state.prices[figure.RESOURCE]


@helper
def _try_move(state: State, stream: Stream, temperature: float, penalty: float) -> bool:
    fit = _propose(state, stream)
    overuse = count_resources(state)
    added = overuse - state.tally[OVERUSE]
    keep = overuse >= 0 and (added <= 0 or state.may_overuse)
    if keep:
        rise = energy_rise(state, stream, fit) + added * penalty * state.rule_violation
        keep = rise <= allowance(stream, temperature)
    settle(state, keep)
    if keep:
        state.tally[OVERUSE] = overuse
    return keep


@inline
def _propose(state: State, stream: Stream) -> bool:
    """Make a random move. Returns whether flexible times are then to be fitted."""
    slot, draw = below(stream, len(state.line_of)), below(stream, 100)
    line = state.line_of[slot]
    k = state.knobs
    if draw < k[3]:
        if below(stream, state.first_slot[line + 1] - state.first_slot[line]) < 8:
            moves.retarget(state, stream, line)
    elif draw < k[4] and len(state.flexible):
        moves.change_factor(state, stream, line)
        return bits(stream, 1) > 0
    elif draw < k[5] and len(state.multimodal):
        moves.change_mode(state, stream, line)
    elif draw < k[6] and len(state.multimodal):
        giver = moves.change_resource(state, stream, slot)
        if giver >= 0 and bits(stream, 1):
            moves.chain(state, stream, giver, 1 + bits(stream, 1))
    elif draw < k[7]:
        moves.reorder(state, stream, slot)
    elif draw < k[8]:
        moves.rotate(state, stream, slot)
    else:
        moves.chain(state, stream, slot, 1 if draw < k[9] else 2 if draw < k[10] else 3)
    return bits(stream, 4) > 0
