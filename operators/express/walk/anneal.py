"""The walks themselves: load a plan, then cool it through rounds of moves."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.jit import helper, inline, kernel
from operators.express.layout import LEVEL, MODE, ORDER, STATION
from operators.express.walk import moves
from operators.express.walk import state as figure
from operators.express.walk.chains import plan_chain
from operators.express.walk.state import KEPT, LINKS, OVERUSE, TRIAL, State, make_step, stations_of, strain
from operators.express.walk.trial import count_resources, energy_rise, report, settle, write_genes
from operators.pool import Pool
from operators.population import Genes
from operators.randomness import Stream, allowance, below, bits, uniform
from operators.references import reference
from operators.schedule import ROUND, Schedule

_RETARGET, _STEP, _RESOURCE, _REORDER = 0.012, 0.09, 0.115, 0.25
"""Running totals of each move's share. The rest are chains."""
_RETARGET_STATIONS = 8
"""A new target touches every station, so a longer line tries one less often."""
_GIVE = 3.0
"""A line's give at heat 1, in mean task times."""
_FULL_PRESSURE = 12.0
"""The price of violation rises while a walk is infeasible. Past this, the temperature rises with it, which
fades the objectives out where a higher price would only freeze the walk."""


@kernel
def anneal(
    state: State, pool: Pool, designs: Pool, stream: Stream, schedule: Schedule, plans: Genes, reached: Floats
) -> None:
    """Walk from each row of `plans`, leaving where it stopped in its place.

    `reached` `(walks, objectives + 1)` gets the values there, then the violation. `designs` gets the plans
    with a line that no other met plan's covers.
    """
    walker, found, lines = reference(state), reference(pool), reference(designs)
    for walk in range(len(plans)):
        _load(walker, stream, schedule.prices, plans, walk)
        violation = report(walker, found, lines)
        step, heat = schedule.step[walk], schedule.heat[walk]
        pressure, slack = 1.0, heat * step
        for done in range(0, schedule.moves[walk], ROUND):
            temperature = heat * step * max(1.0, pressure / _FULL_PRESSURE)
            _set_prices(walker, pressure * step / state.rule_violation, heat)
            for _ in range(min(ROUND, schedule.moves[walk] - done)):
                allowed = allowance(stream, temperature)
                slot, draw = below(stream, len(state.line_of)), uniform(stream)
                estimate = -np.inf
                if draw < _REORDER:
                    _change_station(walker, stream, slot, draw)
                else:
                    # Now and then a chain is tried whatever its estimate, so that no plan is out of reach.
                    bar = allowed + slack if bits(stream, 6) else np.inf
                    estimate = plan_chain(walker, stream, slot, bar)
                    if not estimate < bar:
                        continue
                    _follow_links(walker, stream)
                rise = _judge(walker, stream, allowed, pressure * step)
                if rise <= allowed:
                    violation = report(walker, found, lines)
                if estimate > -np.inf:
                    slack = _adapt_slack(slack, estimate - rise)
            heat *= schedule.cooling[walk]
            pressure = min(1.05 * pressure, 1e4) if violation else max(0.95 * pressure, 0.03)
        write_genes(walker, plans, walk)
        for objective in range(len(state.values)):
            reached[walk, objective] = state.values[objective]
        reached[walk, -1] = violation


@inline
def _adapt_slack(slack: float, surprise: float) -> float:
    """Track how much better than its estimate a chain tends to turn out, at best."""
    return slack + 0.03 * (surprise - slack) if surprise > slack else 0.997 * slack


@helper
def _change_station(state: State, stream: Stream, slot: int, draw: float) -> None:
    if draw < _RETARGET:
        if below(stream, stations_of(state, state.line_of[slot])) < _RETARGET_STATIONS:
            moves.retarget(state, stream, state.line_of[slot])
    elif draw < _STEP:
        moves.change_step(state, stream, slot)
    elif draw < _RESOURCE:
        moves.change_resource(state, stream, slot)
    else:
        step = state.steps[KEPT, slot, below(stream, state.size[KEPT, slot])]
        moves.relocate(state, stream, slot, slot, step)


@inline
def _follow_links(state: State, stream: Stream) -> None:
    for link in range(state.tally[LINKS]):
        source, goal = state.links[link, figure.SOURCE], state.links[link, figure.GOAL]
        moves.relocate(state, stream, source, goal, state.links[link, figure.STEP])
    state.tally[LINKS] = 0


@inline
def _judge(state: State, stream: Stream, allowed: float, overuse_price: float) -> float:
    """Keep the trial if its rise in energy is `allowed`, and return that rise."""
    overuse = count_resources(state)
    added, rise = overuse - state.tally[OVERUSE], np.inf
    if state.tally[figure.TOUCHED] and overuse >= 0 and (added <= 0 or state.may_overuse):
        rise = energy_rise(state, stream, bits(stream, 4) > 0) + added * overuse_price
    settle(state, rise <= allowed)
    if rise <= allowed:
        state.tally[OVERUSE] = overuse
    return rise


@helper
def _load(state: State, stream: Stream, prices: Floats, plans: Genes, row: int) -> None:
    for term in range(figure.TERMS):
        state.prices[term] = prices[row, term]
    part, tasks = state.slot_of.size, len(state.per_level)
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


@helper
def _set_prices(state: State, late_price: float, heat: float) -> None:
    """Strain costs what a longer cycle would, in cycle time and in smoothness."""
    squares = 0.0
    for line in range(len(state.share)):
        squares += state.line_figures[line, figure.SQUARES]
    slope = state.prices[figure.SMOOTHNESS] / max(np.sqrt(squares), 1e-3 * state.rule_violation)
    state.prices[figure.SQUARES_GUESS] = slope / 2
    for line in range(len(state.share)):
        roughening = slope * max(0.0, state.line_figures[line, figure.SLACK])
        state.line_prices[line, figure.OVER] = state.prices[figure.CYCLE] * state.share[line] + roughening
        state.line_prices[line, figure.LATE] = late_price
        state.line_prices[line, figure.OPERATING] = state.prices[figure.OPERATING]
        state.line_prices[line, figure.RESOURCE] = state.prices[figure.RESOURCE]
        task_time = state.line_figures[line, figure.PEAK] * stations_of(state, line) / len(state.per_level)
        state.give[line] = max(task_time * min(1.0, _GIVE * heat), 1e-9 * state.rule_violation)
        for slot in range(state.first_slot[line], state.first_slot[line + 1]):
            past = state.figures[slot, figure.PEAK] - state.target[KEPT, line]
            state.figures[slot, figure.OVER] = strain(state, line, past)
