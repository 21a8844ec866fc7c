"""What a walk keeps up to date: a row of figures for each station or side, and the terms summed from them.

Every compiled objective is a weighted sum of terms. `tests/operators/paced/floor` holds them equal to numpy.
"""

from math import erfc, sqrt
from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Floats, Ints
from evaluation.jit import argument, helper, inline
from evaluation.paced.line import PacedLine
from operators.paced.floor.tables import Caps, Floor, caps_for, crew_for, is_allowed

STATIONS, OPERATORS, TAKT, CYCLE, PEAK, SMOOTHNESS, DEVIATION, RISK, RATE, CHANGEOVER = range(10)
IMBALANCE, MOVED, OVERLOAD, CARRY, IDLE, VIOLATION = range(10, 16)
"""These six are sums over stations, and a row holds its part in the column of the same number."""
TAKT_GUIDE, CYCLE_GUIDE, PEAK_GUIDE, SPARE = range(16, 20)
"""Most moves leave a maximum or a count as it is, so walks also feel near maxima, and time spread thinly."""
TERMS = 20

CREW, NEED, LONGEST, MIXED, HIGHEST = range(5)
LOADS = 16
"""From this column on: each model's load for one operator, and then each model's chance of being in time."""


class Scoring(NamedTuple):
    """Which limits and terms a walk on this line keeps."""

    caps: Caps
    by_mix: bool
    confident: bool
    finds_takt: bool
    is_open: bool
    movable: bool
    most_operators: float
    penalty: float
    """What a broken rule adds to the violation."""
    today: Ints
    cycles: Floats
    demand: Floats
    interval: float
    windows: Floats
    changeover: Floats
    """`(stations, from, to)`, like `changeover_time`; empty where it is not needed."""
    changeover_time: Floats
    cyclic: bool
    objectives: Floats
    """`(objectives, TERMS)`"""
    needs: Floats
    """`(TERMS,)`: 0 where no objective has the term."""


class Draft(NamedTuple):
    """A plan under way. A place is a station, or on a two-sided line one of its sides."""

    sequence: Ints
    station: Ints
    side: Ints
    members: Ints
    """`(stations, tasks)`: each station's tasks; with two sides, in an order in which they can start."""
    sizes: Ints
    rows: Floats
    """`(places, columns)`"""
    finish: Floats
    """`(tasks, models)`"""
    by_model: Floats
    terms: Floats


def objective_terms(line: PacedLine) -> Floats | None:
    """`(objectives, TERMS)`, or None if some objective has no compiled twin."""
    instance = line.instance
    sums: dict[str, dict[int, float]] = {
        "stations": {STATIONS: 1},
        "takt": {TAKT: 1},
        "moved_tasks": {MOVED: 1},
    }
    if not (instance.finds_takt and instance.parallel):
        sums |= {
            "operators": {OPERATORS: 1},
            "cycle_time": {CYCLE: 1},
            "peak_load": {PEAK: 1},
            "smoothness": {SMOOTHNESS: 1},
            "workload_deviation": {DEVIATION: 1},
        }
    if not instance.finds_takt:
        sums |= {
            "overrun_risk": {RISK: 1},
            "imbalance_cost": {IMBALANCE: instance.imbalance_rate},
            "overload": {OVERLOAD: 1},
            "utility_work": {OVERLOAD: 1, CARRY: 1},
            "idle_time": {IDLE: 1},
            "rate_variation": {RATE: 1},
            "changeover": {CHANGEOVER: 1},
            "sequence_cost": {OVERLOAD: instance.utility_cost, CARRY: instance.utility_cost, CHANGEOVER: 1},
        }
    if not sums.keys() >= set(instance.objectives):
        return None
    table = np.zeros((len(instance.objectives), TERMS))
    for row, name in enumerate(instance.objectives):
        table[row, list(sums[name])] = list(sums[name].values())
    return table


def scoring_for(line: PacedLine, objectives: Floats, movable: bool) -> Scoring:
    """`objectives` is from `objective_terms`."""
    instance, needs = line.instance, objectives.any(axis=0).astype(float)
    needs[OVERLOAD] = needs[[OVERLOAD, CARRY, IDLE]].any()
    none = np.zeros((0, line.models, line.models))
    changeover = none if line.changeover is None or not needs[CHANGEOVER] else line.changeover
    changeover_time = none if line.changeover_time is None else line.changeover_time
    return Scoring(
        caps=caps_for(line),
        by_mix=line.by_mix,
        confident=instance.confidence is not None,
        finds_takt=instance.finds_takt,
        is_open=line.is_open,
        movable=movable,
        most_operators=float(instance.max_operators or np.inf),
        penalty=line.rule_violation,
        today=argument(np.full(line.tasks, -1) if line.current is None else line.current[0], np.int64),
        cycles=argument(line.model_cycle, float),
        demand=argument(line.demand, float),
        interval=line.launch_interval,
        windows=argument(line.window, float),
        changeover=argument(
            changeover[:1] if line.is_open else changeover.sum(axis=0)[None][: len(changeover)], float
        ),
        changeover_time=argument(changeover_time[: 1 if line.is_open else None], float),
        cyclic=line.cyclic,
        objectives=objectives,
        needs=needs,
    )


def draft_for(floor: Floor, units: int, stations: int) -> Draft:
    """Room for a plan of up to this many stations."""
    tasks, models = floor.times.shape
    return Draft(
        np.zeros(units, np.int64),
        np.zeros(tasks, np.int64),
        np.zeros(tasks, np.int64),
        np.zeros((stations, tasks), np.int16),
        np.zeros(stations, np.int64),
        np.zeros((stations * (1 + floor.two_sided), LOADS + 2 * models)),
        np.zeros((tasks, models)),
        np.zeros(models),
        np.zeros(TERMS),
    )


@helper
def measure_station(floor: Floor, scoring: Scoring, draft: Draft, station: int) -> None:
    """Work out a station's rows from its tasks."""
    rows, models, first = draft.rows, len(floor.shares), station * (1 + floor.two_sided)
    for place in range(first, first + 1 + floor.two_sided):
        for column in range(rows.shape[1]):
            rows[place, column] = 0.0
    broken = 0.0
    for entry in range(draft.sizes[station]):
        task = draft.members[station, entry]
        place = first + draft.side[task] * floor.two_sided
        rows[place, CREW], rows[place, LONGEST] = 1.0, max(rows[place, LONGEST], floor.deciding[task])
        rows[first, MOVED] += 0 <= scoring.today[task] != station
        broken += not is_allowed(floor, task, station)
        for link in range(floor.apart.start[task], floor.apart.start[task + 1]):
            broken += 0.5 * (draft.station[floor.apart.items[link]] == station)
        for link in range(floor.together.start[task], floor.together.start[task + 1]):
            broken += 0.5 * (draft.station[floor.together.items[link]] != station)
        for link in range(floor.links.start[task], floor.links.start[task + floor.two_sided]):
            other = floor.links.items[link]
            for model in range(models if draft.station[other] == station else 0):
                rows[place, LOADS + model] = max(rows[place, LOADS + model], draft.finish[other, model])
        for model in range(models):
            rows[place, LOADS + model] += floor.times[task, model]
            rows[place, LOADS + models + model] += floor.variances[task, model]
            draft.finish[task, model] = rows[place, LOADS + model]
    rows[first, VIOLATION] = scoring.penalty * broken
    for place in range(first, first + 1 + floor.two_sided):
        _measure_place(floor, scoring, rows, place)
    if scoring.needs[OVERLOAD]:
        measure_flow(scoring, draft, station)


@inline
def _measure_place(floor: Floor, scoring: Scoring, rows: Floats, place: int) -> None:
    """From the sums of times and variances to the figures of one operator."""
    caps, models, crew = scoring.caps, len(floor.shares), crew_for(rows[place, LONGEST], scoring.caps.takt)
    mixed = highest = surest = past = imbalance = 0.0
    for model in range(models):
        load, spread = rows[place, LOADS + model] / crew, rows[place, LOADS + models + model]
        if scoring.confident or scoring.needs[RISK]:
            spread = sqrt(spread) / crew
            surest = max(surest, load + floor.safety * spread)
            past += max(0.0, load + floor.safety * spread - caps.sure)
        if scoring.needs[RISK]:
            chance = (
                erfc((load - caps.takt) / spread / sqrt(2.0)) / 2
                if spread
                else 1.0 * (load <= caps.takt * (1 + TOLERANCE))
            )
            rows[place, LOADS + models + model] = chance
        rows[place, LOADS + model] = load
        mixed += floor.shares[model] * load
        highest = max(highest, load)
        past += max(0.0, load - caps.each)
        imbalance += max(0.0, load - scoring.cycles[model])
    rows[place, CREW] *= crew
    rows[place, NEED] = surest if scoring.confident else mixed if scoring.by_mix else highest
    rows[place, MIXED], rows[place, HIGHEST], rows[place, IMBALANCE] = mixed, highest, imbalance
    rows[place, VIOLATION] += past + max(0.0, mixed - caps.mixed)


@helper
def measure_flow(scoring: Scoring, draft: Draft, station: int) -> None:
    """Follow each of a station's operators through their units."""
    rows, sequence, tables = draft.rows, draft.sequence, scoring.changeover_time
    crew = max(1, int(rows[station, CREW]))
    window, interval = crew * scoring.windows[station], crew * scoring.interval
    overload = carry = idle = 0.0
    for operator in range(crew):
        start = 0.0
        for unit in range(operator, len(sequence), crew):
            end = start + crew * rows[station, LOADS + sequence[unit]]
            if len(tables) and (unit or scoring.cyclic):
                end += tables[min(station, len(tables) - 1), sequence[unit - 1], sequence[unit]]
            overload += max(0.0, end - window)
            end = min(end, window)
            idle += max(0.0, interval - end)
            start = max(0.0, end - interval)
        carry += start
    rows[station, OVERLOAD], rows[station, CARRY], rows[station, IDLE] = overload, carry, idle


@helper
def measure_sequence(floor: Floor, scoring: Scoring, draft: Draft) -> tuple[float, float]:
    """The rate variation, and the changeovers: at one station of an open line, or else at all."""
    sequence, built, shares = draft.sequence, draft.by_model, floor.shares
    rate = changeover = squares = products = ideal = 0.0
    for model in range(len(built)):
        built[model] = 0.0
        ideal += shares[model] * shares[model]
    for unit, model in enumerate(sequence):
        squares, products = squares + 2 * built[model] + 1, products + shares[model]
        built[model] += 1
        rate += squares - (unit + 1) * (2 * products - (unit + 1) * ideal)
        if len(scoring.changeover) and (unit or scoring.cyclic):
            changeover += scoring.changeover[0, sequence[unit - 1], model]
    return rate, changeover


@helper
def add_up(
    floor: Floor, scoring: Scoring, draft: Draft, stations: int, rate: float, changeover: float
) -> None:
    """Fill `draft.terms` from the rows of the first `stations` stations."""
    rows, terms, models, sides = draft.rows, draft.terms, len(floor.shares), 1 + floor.two_sided
    for term in range(TERMS):
        terms[term] = 0.0
    while scoring.is_open and draft.sizes[stations - 1] == 0:
        stations -= 1
    for station in range(stations):
        terms[STATIONS] += draft.sizes[station] > 0 or not scoring.movable
    skips_empty = scoring.movable or floor.two_sided
    used = total = 0.0
    for place in range(stations * sides):
        if rows[place, CREW] or not skips_empty:
            need, mixed, highest = rows[place, NEED], rows[place, MIXED], rows[place, HIGHEST]
            used, total = used + 1, total + mixed
            terms[OPERATORS] += rows[place, CREW]
            terms[TAKT], terms[CYCLE], terms[PEAK] = (
                max(terms[TAKT], need),
                max(terms[CYCLE], mixed),
                max(terms[PEAK], highest),
            )
            terms[TAKT_GUIDE] += need**8
            terms[CYCLE_GUIDE] += mixed**8
            terms[PEAK_GUIDE] += highest**8
            terms[SPARE] -= rows[place, CREW] * min(1.0, need / scoring.caps.takt) ** 2
        # The first row of a station has its rules, even if that side is empty.
        if rows[place, CREW] or floor.two_sided or not skips_empty:
            for term in range(IMBALANCE, VIOLATION + 1):
                terms[term] += rows[place, term]
    for term in range(TAKT_GUIDE, SPARE):
        terms[term] = sqrt(sqrt(sqrt(terms[term])))
    terms[RATE], terms[CHANGEOVER] = rate, changeover * (terms[STATIONS] if scoring.is_open else 1.0)
    terms[VIOLATION] += scoring.penalty * max(0.0, terms[OPERATORS] - scoring.most_operators)
    for place in range(stations * sides if scoring.needs[SMOOTHNESS] or scoring.needs[DEVIATION] else 0):
        if rows[place, CREW] or not skips_empty:
            terms[SMOOTHNESS] += (terms[CYCLE] - rows[place, MIXED]) ** 2
            for model in range(models if scoring.needs[DEVIATION] else 0):
                terms[DEVIATION] += scoring.demand[model] * abs(rows[place, LOADS + model] - total / used)
    terms[SMOOTHNESS] = sqrt(terms[SMOOTHNESS])
    for model in range(models if scoring.needs[RISK] else 0):
        in_time = 1.0
        for place in range(stations):
            in_time *= rows[place, LOADS + models + model]
        terms[RISK] += floor.shares[model] * (1 - in_time)
    if scoring.finds_takt and floor.parallel:
        terms[TAKT], terms[TAKT_GUIDE] = _shortest_takt(
            rows, stations, max(scoring.most_operators, terms[OPERATORS])
        )


@helper
def _shortest_takt(rows: Floats, stations: int, operators: float) -> tuple[float, float]:
    """As `evaluation.paced.floor.crews.shortest_takts`, and its guide. The rows are for single operators."""
    takt = TOLERANCE
    for station in range(stations):
        takt += rows[station, NEED] / operators
    takt = max(takt - TOLERANCE, TOLERANCE)
    while True:
        people, raised, one_fewer, guide = 0.0, takt, np.inf, 0.0
        for station in range(stations):
            crew = crew_for(rows[station, LONGEST], takt)
            people += crew * rows[station, CREW]
            raised, guide = max(raised, rows[station, NEED] / crew), guide + (rows[station, NEED] / crew) ** 8
            if crew > 1:
                one_fewer = min(one_fewer, rows[station, LONGEST] / (crew - 1))
        if people > operators and one_fewer < np.inf:
            raised = max(raised, one_fewer)
        if raised <= takt:
            return takt, sqrt(sqrt(sqrt(guide)))
        takt = raised
