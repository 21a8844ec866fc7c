"""What a walk reads: the line's tables, laid out for lanes."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints
from evaluation.jit import argument
from evaluation.objectives import Depends
from evaluation.paced.line import PacedLine
from evaluation.paced.rates import rate_variations
from evaluation.paced.rules import bundles_of
from evaluation.precedence import ancestors_of, topological_order
from operators.paced.walk import terms
from operators.sequences import level_sequence
from evaluation.arrays import pad

BEFORE, AFTER, TOGETHER, APART = range(4)
"""How a neighbour relates to a task."""

BYTE_LANES = 32
_LENGTHY = 16
"""For a line that has only sequence terms, which see no further than a window."""

DEMAND, MODEL_CYCLE, REQUIRED, SHARE, SPACING = range(5)
"""Rows of `Tables.by_model`."""

WINDOW, STOPPAGE_COST, AVAILABLE, PRESENT, ROOM = range(5)
"""Rows of `Tables.by_station`."""


class Graph(NamedTuple):
    """The tasks that moves pick up. A *job* is a task in one balance: `balance * tasks + task`.

    A model's own balance leaves out the tasks it skips, unless a rule names them.
    """

    jobs: Ints
    """`(jobs, 2)`: balance and task."""
    active: Flags
    """`(balances, tasks)`"""
    first_link: Ints
    links: Ints
    """`(links, 2)`: neighbour and relation. A job's links start at its `first_link`."""
    longest_move: int
    """How many tasks one move may shift."""


class Tables(NamedTuple):
    """Axes of models and of stations are padded to lanes where they come last. Absent tables are empty."""

    units: int
    frozen: int
    """How many positions no move may touch."""
    models: int
    stations: int
    tasks: int
    cyclic: bool
    per_model: bool
    has_setups: bool
    has_rules: bool
    exchanges: bool
    """Whether balance moves include exchanges."""
    needs: int
    """Bit t says that term t is kept."""
    interval: float
    mean_load: float
    """Mixed, without setups."""
    heaviest_mean_load: float
    load_limit: float
    mixed_limit: float
    rule_violation: float
    byte_scale: float
    """What a lag is multiplied by to fill a byte, such that two of them still fit one."""
    rate_offset: float
    """Rate variation, less the part that depends on the units' positions."""
    move_ticks: int
    """The effort that counts as one of a walk's moves."""
    link_ticks: int
    """The effort of shifting a task and measuring the two stations."""
    by_model: Floats
    by_station: Floats
    fixed_load: Floats
    """`(stations, models)`: the station times of a line that is only sequenced."""
    times: Floats
    """`(tasks + 1, models)`. The last row is empty."""
    capacity: Floats
    """`(stations, models)`"""
    setups: Floats
    """`(2, tasks, tasks)`: forward, then return."""
    ancestors: Flags
    allowed: Flags
    current: Ints
    changeover: Floats
    """`(models + 1, models + 1)`, over all stations. The extra model is what lies past either end."""
    pair_risk: Floats
    """Like `changeover`: a guess at each pair's stoppage risk, to pass over hopeless moves."""
    pair_time: Floats
    """`((models + 1) ** 2, stations)`: changeover times."""
    styles: Ints
    """`(styles, 3)`: see `sorts`."""
    lengthy: int
    """A move counts for more in `mix` the longer it is, up to this length."""
    labels: Ints
    """`(labellings, models)`"""
    previous: Ints
    """The models launched before the first position."""
    coarse_room: Ints
    """`(1, stations)`, in bytes."""
    objectives: Floats
    """`(objectives, terms)`"""


def make_graph(line: PacedLine) -> Graph:
    """The tasks that walks may move, and the links between them."""
    active = np.ones((line.balances, line.tasks), bool)
    if line.per_model and line.tasks:
        active = (line.times > 0) | ~line.allowed.all(axis=1)
        active[:, np.append(line.together, line.apart)] = True
    order = topological_order(line.predecessors)
    links: list[list[tuple[int, int]]] = []
    for is_active in active.tolist():
        own: list[list[tuple[int, int]]] = [[] for _ in range(line.tasks)]
        nearest: list[set[int]] = [set() for _ in range(line.tasks)]
        for task in order:
            for before in line.predecessors[task]:
                nearest[task] |= {before} if is_active[before] else nearest[before]
            for before in sorted(nearest[task]) if is_active[task] else ():
                own[task].append((before, BEFORE))
                own[before].append((task, AFTER))
        for relation, pairs in ((TOGETHER, line.together), (APART, line.apart)):
            for one, other in pairs.tolist():
                own[one].append((other, relation))
                own[other].append((one, relation))
        links += own
    return Graph(
        argument(np.argwhere(active), np.uint16),
        argument(active, bool),
        np.cumsum([0, *map(len, links)], dtype=np.int32),
        np.array([link for own in links for link in own], np.uint16).reshape(-1, 2),
        12 + 4 * int(np.bincount(bundles_of(line)).max(initial=1)),
    )


def needed_terms(line: PacedLine, objectives: Floats) -> Flags:
    """`(TERMS,)`"""
    needs = terms.term_prices(np.ones((1, len(objectives))), np.abs(objectives))[0, : terms.TERMS] > 0
    needs[terms.LOAD_EXCESS] = np.isfinite(min(line.load_limit, line.mixed_limit))
    needs[terms.LATE] = np.isfinite(line.available_time).any()
    needs[terms.BUSY] |= needs[terms.RISK] or needs[terms.LATE]
    needs[terms.BROKEN] = line.has_rules
    return needs


def make_tables(line: PacedLine, objectives: Floats, stations: int, styles: Ints, labels: Ints) -> Tables:
    """The tables for `stations` stations; on an open line that is a walk's own choice."""
    fixed = np.zeros((line.models, stations)) if line.station_times is None else line.station_times
    work = line.times.sum(axis=1) + fixed.sum(axis=1)
    needs = needed_terms(line, objectives)
    room = np.maximum(line.window - line.launch_interval, 0.0)
    byte_scale = 127 / (float(room.max(initial=0.0)) or 1.0)
    byte_scale = float(np.floor(byte_scale)) or byte_scale  # Whole times then stay exact.
    by_station = pad(
        np.array([line.window, line.stoppage_cost, line.available_time, line.window > 0, room])[:, :stations]
    )
    share, required = line.demand / line.units, (line.instance.required_rate or 0) * line.demand
    by_station[AVAILABLE] = _with_margin(by_station[AVAILABLE])
    setups = [
        np.zeros((line.tasks,) * 2) if each is None else each
        for each in (line.task_setup, line.return_setup)
        if line.has_setups
    ]
    pair_time: Floats = np.zeros((0, stations))
    if line.changeover_time is not None:
        pair_time = _with_gap(line.changeover_time[:stations], line.day.previous).reshape(stations, -1).T
    changeover: Floats = np.zeros((0, 0))
    pair_risk = changeover
    if needs[terms.CHANGEOVER] or needs[terms.RISK]:
        pair_risk = _with_gap(_pair_risk(line), line.day.previous[:0])
        costs = np.zeros((1, line.models, line.models)) if line.changeover is None else line.changeover
        changeover = _with_gap(costs[:stations].sum(axis=0), line.day.previous)
    return Tables(
        units=line.units,
        frozen=len(line.day.frozen),
        models=line.models,
        stations=stations,
        tasks=line.tasks,
        cyclic=line.cyclic,
        per_model=line.per_model,
        has_setups=line.has_setups,
        has_rules=line.has_rules or line.current is not None,
        exchanges=line.balances == 1
        and not line.has_setups
        and bool(needs[[terms.FLOOR, terms.DEVIATION]].any()),
        needs=sum(1 << int(term) for term in np.flatnonzero(needs)),
        interval=line.launch_interval,
        mean_load=float((line.demand * work).sum() / line.units / max(stations, 1)),
        heaviest_mean_load=float(work.max() / max(stations, 1)),
        load_limit=float(_with_margin(np.array(line.load_limit))),
        mixed_limit=float(_with_margin(np.array(line.mixed_limit))),
        rule_violation=line.rule_violation,
        byte_scale=byte_scale,
        coarse_room=np.pad(
            np.rint(room[None, :stations] * byte_scale), [(0, 0), (0, -stations % BYTE_LANES)]
        ).astype(np.uint8),
        rate_offset=_rate_offset(line) if needs[terms.RATE] else 0.0,
        move_ticks=move_ticks(line),
        link_ticks=_link_ticks(line),
        by_model=pad(
            np.array([line.demand, line.model_cycle, required, share, 1 / np.where(share, share, 1)])
        ),
        by_station=by_station,
        fixed_load=pad(fixed.T),
        times=pad(np.pad(line.times.T, [(0, 1), (0, 0)])),
        capacity=pad(np.zeros((0, line.models)) if line.capacity is None else line.capacity.T),
        setups=argument(setups or np.zeros((2, 0, 0)), float),
        ancestors=argument(ancestors_of(line.predecessors if line.has_setups else []), bool),
        allowed=argument(line.allowed[:, :stations], bool),
        current=argument(
            np.full((line.balances, line.tasks), -1) if line.current is None else line.current, np.int64
        ),
        changeover=changeover,
        pair_risk=pair_risk,
        pair_time=pad(pair_time),
        styles=styles,
        lengthy=line.units if Depends.SEQUENCE in terms.depends(line, needs) else _LENGTHY,
        labels=argument(labels, np.uint16),
        previous=argument(line.day.previous, np.int64),
        objectives=objectives,
    )


def move_ticks(line: PacedLine) -> int:
    """About what one move costs."""
    if not line.tasks:
        return 40 + line.stations // 2
    return _link_ticks(line) + 3 * min(line.units, 150) // 2


def _link_ticks(line: PacedLine) -> int:
    ticks = 55 + 1.5 * line.models + 0.5 * (line.tasks / 5 if line.is_open else line.stations)
    if line.has_setups:
        ticks += 26 * (1 if line.per_model else line.models) * max(5.0, line.tasks / line.stations)
    return int(ticks)


def _rate_offset(line: PacedLine) -> float:
    sequence = level_sequence(np.repeat(np.arange(line.models), line.demand))
    ideal = np.concatenate([(np.arange(demand) + 0.5) * line.units / demand for demand in line.demand])
    distance = np.argsort(sequence, kind="stable") + 0.5 - ideal
    placed = (np.repeat(line.demand, line.demand) * np.square(distance)).sum() / line.units
    return float(rate_variations(sequence[None], line.demand)[0] - placed)


def _with_margin(limit: Floats) -> Floats:
    return limit + 0.5 * TOLERANCE * np.maximum(1.0, limit)


def _with_gap(table: Floats, previous: Ints) -> Floats:
    """With one more model: free to go to, and as dear to come from as the last of `previous`."""
    table = argument(np.pad(table, [(0, 0)] * (table.ndim - 2) + [(0, 1)] * 2), float)
    if len(previous):
        table[..., -1, :] = table[..., previous[-1], :]
    return table


def _pair_risk(line: PacedLine) -> Floats:
    """Exact without changeover times; with them, every other changeover is taken to be average."""
    risk = np.zeros((line.models,) * 2)
    if line.station_times is None or "stoppage_risk" not in line.instance.objectives:
        return risk
    share = line.demand / line.units
    for station, load in enumerate(line.station_times.T):
        extra = np.zeros_like(risk) if line.changeover_time is None else line.changeover_time[station]
        usual = load + (share[:, None] * extra).sum(axis=0)
        risk += line.stoppage_cost[station] * np.abs(
            usual[:, None] + load + extra - 2 * (share * usual).sum()
        )
    return risk
