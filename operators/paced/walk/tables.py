"""What a walk reads: the line's tables, laid out for lanes."""

from typing import NamedTuple

import numpy as np

from evaluation.arrays import Floats, Ints, pad, with_margin
from evaluation.jit import argument, inline
from evaluation.paced.line import PacedLine
from evaluation.paced.terms.forms import ByLine, ByPair, BySequence, Reads, no_trouble
from operators.paced.columns import OVERLOAD, THRESHOLDS, Columns, Groups
from operators.paced.tuning import TUNING

BYTE_LANES = 32

WINDOW, STOPPAGE_COST, AVAILABLE, DAY, ROOM = range(5)
"""Rows of `Tables.by_station`. The day is the launch interval times the units."""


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
    is_open: bool
    u_shaped: bool
    two_sided: int
    """1 or 0."""
    sides: int
    has_crews: bool
    is_ordered: bool
    """Whether the order of a station's tasks changes its loads."""
    is_listed: bool
    """Whether loads are worked out from the lists of members, which are then up to date during a move."""
    reads_highest: bool
    reads_performed: bool
    reads_spread: bool
    reads_members: bool
    posts: int
    """How many genes, the last of a row, name workers."""
    restaffs: bool
    """Whether moves change the workers."""
    has_paces: bool
    has_movement: bool
    has_busy: bool
    has_strain: bool
    exchanges: bool
    """Whether balance moves include exchanges."""
    focuses: bool
    """Whether a sequence term can name the positions to move."""
    first: Groups
    interval: float
    safety: float
    by_mix: bool
    """Whether a place's need is its mixed load."""
    rule_violation: float
    byte_scale: float
    """What a lag is multiplied by to fill a byte, such that two of them still fit one."""
    move_ticks: int
    """The effort that counts as one of a walk's moves."""
    link_ticks: int
    """The effort of shifting a task and measuring the two stations."""
    demand: Floats
    """`(1, models)`"""
    by_station: Floats
    fixed_load: Floats
    """`(places, models)`: the station times of a line that is only sequenced."""
    levels: Floats
    """`(columns, models)`: of the thresholds, like `weights`."""
    weights: Floats
    placing: Floats
    """`(terms, tasks + 1, stations)`: the tables of the first terms by task, for exchanges."""
    by_pair: Floats
    """`(terms, models + 1, models + 1)`: those of the terms by pair; then a guess at each pair's strain."""
    pair_time: Floats
    """`((models + 1) ** 2, stations)`: changeover times. The extra model is what lies past either end."""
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
    sums: Floats
    """As in `Columns`, like `soft`."""
    soft: Floats
    noise: Floats
    """By objective: a value this near 0 is 0, and the rest is rounding error that moves have run up."""


@inline
def station_of(tables: Tables, place: int) -> int:
    """The station that a place belongs to."""
    return place >> tables.two_sided


def make_tables(columns: Columns, stations: int, styles: Ints, labels: Ints, noise: Floats) -> Tables:
    """The tables for `stations` stations; on an open line that is a walk's own choice."""
    line, first = columns.line, columns.first
    room = np.maximum(line.window - line.launch_interval, 0.0)
    byte_scale = 127 / (float(room.max(initial=0.0)) or 1.0)
    byte_scale = float(np.floor(byte_scale)) or byte_scale  # Whole times then stay exact.
    day = np.full(line.stations, line.units * line.launch_interval)
    by_station = np.array([line.window, line.stoppage_cost, with_margin(line.available_time), day, room])
    pair_time: Floats = np.zeros((0, stations))
    if line.changeover_time is not None:
        pair_time = _with_gap(line.changeover_time[:stations], line.day.previous).reshape(stations, -1).T
    thresholds = np.zeros((2, first.by_place, line.models))
    for column, threshold in columns.thresholds(stations).items():
        thresholds[:, column] = threshold[:2]
    aimed, tables = columns.aimed, columns.placing()
    exchanges = line.balances == 1 and not is_ordered(line)
    guessed = aimed[[OVERLOAD, *range(THRESHOLDS, first.by_place), *tables]].any()
    # Where stations are recounted, even a guess at the rules alone saves more than it costs.
    exchanges &= bool(guessed or (_is_listed(columns) and first.by_place > THRESHOLDS))
    placing = np.zeros((len(tables) * exchanges, line.tasks + 1, stations), np.float32)
    for own, table in zip(placing, tables.values(), strict=False):
        own[:-1] = table[0, :, :stations]
    by_sequence = columns.of_form(BySequence).values()
    by_pair = [
        _with_gap(form.table(line, stations), line.day.previous) for form in columns.of_form(ByPair).values()
    ]
    by_pair += [_pair_strain(line)] if columns.has_strain and not line.tasks else []
    is_lengthy = (
        columns.flow_follows_sequence or by_pair or any(form.gains_from_length for form in by_sequence)
    )
    fixed = (
        np.zeros((line.models, stations * line.sides)) if line.station_times is None else line.station_times
    )
    return Tables(
        units=line.units,
        frozen=len(line.day.frozen),
        models=line.models,
        stations=stations,
        tasks=line.tasks,
        cyclic=line.cyclic,
        per_model=line.per_model,
        is_open=line.is_open,
        u_shaped=line.u_shaped,
        two_sided=int(line.two_sided),
        sides=line.sides,
        has_crews=line.has_crews and not line.crews_follow_plan,
        is_ordered=is_ordered(line),
        is_listed=_is_listed(columns),
        reads_highest=Reads.HIGHEST in columns.reads,
        reads_performed=Reads.PERFORMED in columns.reads,
        reads_spread=Reads.SPREAD in columns.reads
        or (Reads.MEMBERS in columns.reads and line.instance.confidence is not None),
        reads_members=bool(columns.reads & (Reads.MEMBERS | Reads.WORKERS)),
        posts=line.workers.places,
        restaffs=Reads.WORKERS in columns.reads,
        has_paces=line.workers.differ,
        has_movement=columns.has_movement,
        has_busy=columns.has_busy,
        has_strain=columns.has_strain,
        exchanges=exchanges,
        focuses=any(form.trouble is not no_trouble for form in by_sequence),
        first=first,
        interval=line.launch_interval,
        safety=line.safety,
        by_mix=line.by_mix and line.instance.confidence is None,
        rule_violation=line.rule_violation,
        byte_scale=byte_scale,
        move_ticks=move_ticks(line, columns),
        link_ticks=_link_ticks(line, columns),
        demand=pad(line.demand[None] * 1.0),
        by_station=pad(by_station[:, :stations]),
        fixed_load=pad(np.transpose(fixed)),
        levels=pad(thresholds[0]),
        weights=pad(thresholds[1]),
        placing=placing,
        by_pair=np.array(by_pair) if by_pair else np.zeros((0, 0, 0)),
        pair_time=pad(pair_time),
        styles=styles,
        lengthy=line.units if is_lengthy else TUNING.lengthy,
        labels=argument(labels, np.uint16),
        previous=argument(line.day.previous, np.int64),
        coarse_room=np.pad(
            np.rint(room[None, :stations] * byte_scale), [(0, 0), (0, -stations % BYTE_LANES)]
        ).astype(np.uint8),
        sums=columns.sums,
        soft=columns.soft,
        noise=noise,
    )


def is_ordered(line: PacedLine) -> bool:
    """As `Tables.is_ordered`."""
    return line.has_setups or line.two_sided


def _is_listed(columns: Columns) -> bool:
    line = columns.line
    return is_ordered(line) or line.has_crews or bool(columns.reads & ~(Reads.HIGHEST | Reads.PERFORMED))


def move_ticks(line: PacedLine, columns: Columns | None) -> int:
    """About what one move costs."""
    if not line.tasks:
        return 40 + line.stations // 2
    return _link_ticks(line, columns) + 3 * min(line.units, 150) // 2


def _link_ticks(line: PacedLine, columns: Columns | None) -> int:
    stations = line.usual_stations
    members, places = max(5.0, line.tasks / max(stations, 1)), int(stations * line.sides)
    ticks = 55 + 1.5 * line.models * line.sides + 0.5 * places
    if line.has_setups:
        ticks += 26 * (1 if line.per_model else line.models) * members
    elif columns and _is_listed(columns):
        ticks += 60 + members * (8 + line.models) * line.sides
    for form in columns.forms.values() if columns else ():
        ticks += max(0.0, form.ticks(line, places) - 0.5 * places) if isinstance(form, ByLine) else 0.0
    return int(ticks)


def _with_gap(table: Floats, previous: Ints) -> Floats:
    """A table by pairs of models, with one more for what lies past either end.

    It is free to go to, and as dear to come from as the last of `previous`.
    """
    table = argument(np.pad(table, [(0, 0)] * (table.ndim - 2) + [(0, 1)] * 2), float)
    if len(previous):
        table[..., -1, :] = table[..., previous[-1], :]
    return table


def _pair_strain(line: PacedLine) -> Floats:
    """Exact without changeover times; with them, every other changeover is taken to be average."""
    assert line.station_times is not None
    risk, share = np.zeros((line.models,) * 2), line.demand / line.units
    for station, load in enumerate(line.station_times.T):
        extra = np.zeros_like(risk) if line.changeover_time is None else line.changeover_time[station]
        usual = load + (share[:, None] * extra).sum(axis=0)
        risk += line.stoppage_cost[station] * np.abs(
            usual[:, None] + load + extra - 2 * (share * usual).sum()
        )
    return _with_gap(risk, line.day.previous[:0])
