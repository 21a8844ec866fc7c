"""Proofs by counting that a line has no plan, in the plant's words. None of them takes a search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from evaluation.arrays import TOLERANCE, Flags, Floats, Ints, excess
from evaluation.errors import InputError
from evaluation.line import Instance
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import SIDES
from evaluation.paced.setups import with_setups
from islands.explaining.wording import counted, listed, number, time, unit_of

_MOST_MODELS = 6
"""Where each model has to keep a limit, only the heaviest are counted."""
_SPARE = 1 + 4 * TOLERANCE
"""Limits are taken to be this much wider, so that no rounding makes a proof."""


class Shortfall(NamedTuple):
    """`cause` is one word for the kind of reason."""

    cause: str
    text: str


class _Work(NamedTuple):
    """The least that each task takes of a time that every operator must keep within `limit`."""

    times: Floats
    limit: float
    whose: str
    pace: str
    """Names the limit, as `a takt of 60`."""
    margin: Floats
    """`(tasks,)`: the square of the margin of safety."""
    is_mixed: bool = False


class _Group(NamedTuple):
    """Tasks that only so many places can take."""

    cause: str
    tasks: Flags
    places: int
    subject: str
    holders: str
    where: Flags | None = None
    """`(stations,)`, if it matters which."""


def impossibilities(instance: Instance) -> list[str]:
    """Why no plan can keep every rule, where counting shows it. Only a paced line has such reasons."""
    found = shortfall(PacedLine(instance)) if isinstance(instance, PacedInstance) else None
    return [found.text] if found else []


def shortfall(line: PacedLine, contradictions: Sequence[InputError] = ()) -> Shortfall | None:
    """The plainest of the proofs. `contradictions` are those that reading the line has found."""
    works = list(_works(line)) if line.tasks else []
    groups = [*_groups(line), *_scarce(line)] if line.tasks else []
    in_line = [work for work in works if not (line.u_shaped or line.has_crews or _is_split(line, work))]
    proofs = (
        _long_tasks(line, works),
        (Shortfall("rules", error.cause.split("; --")[0]) for error in contradictions),
        _station_times(line),
        *(_too_much(line, group, works) for group in groups),
        _too_slow(line),
        *(_too_many(line, group, works) for group in groups),
        *(_too_full(line, group) for group in groups),
        _available_time(line),
        *(_chains(line, work) for work in in_line),
        *(_heads_and_tails(line, work) for work in in_line),
    )
    return next((found for proof in proofs for found in proof), None)


def workload(line: PacedLine) -> str | None:
    """How much of the stations' time the work alone takes, as the start of a sentence."""
    if (
        not line.tasks
        or line.is_open
        or line.has_crews
        or line.workers.differ
        or not (works := list(_works(line)))
    ):
        return None
    work, (everything, *_) = max(works, key=lambda work: work.times.sum() / work.limit), _groups(line)
    share = work.times.sum() / work.limit / everything.places
    return f"the work{work.whose} would fill {int(1000 * share * _SPARE) / 10:g}% of the time at {work.pace}"


def _least_times(line: PacedLine) -> Floats:
    """`(models, tasks)`: in the quickest hands, and with the shortest setup."""
    return line.least_times + with_setups(line.times, line.setup_tables, most=False) - line.times


def _works(line: PacedLine) -> Iterator[_Work]:
    if line.crews_follow_plan:
        return
    instance, times, none = line.instance, _least_times(line), np.zeros(line.tasks)
    takt = f"a takt of {time(instance.takt or 0, unit_of(instance))}"
    if np.isfinite(line.mixed_limit):
        yield _Work(
            line.demand @ times / line.units,
            line.mixed_limit,
            " for the average unit" * (line.models > 1),
            takt,
            none,
            is_mixed=True,
        )
    for model in np.argsort(-times.sum(axis=1), kind="stable")[:_MOST_MODELS].tolist():
        whose = f" for model {line.model_names[model]}" * (line.models > 1)
        if np.isfinite(line.load_limit):
            most = f"a load limit of {time(line.load_limit, unit_of(instance))}"
            yield _Work(
                times[model], line.load_limit, whose, takt if line.load_limit == instance.takt else most, none
            )
        if np.isfinite(line.sure_limit):
            whose += f" at a confidence of {instance.confidence:g}"
            yield _Work(times[model], line.sure_limit, whose, takt, line.safety**2 * line.variances[model])


def _is_split(line: PacedLine, work: _Work) -> bool:
    """Whether a task's mixed time may be spread over several stations, one for each model."""
    return line.per_model and work.is_mixed


def _groups(line: PacedLine) -> Iterator[_Group]:
    """The whole line first."""
    places = line.stations * line.sides
    stations, every = (
        counted(line.stations, "two-sided station" if line.two_sided else "station"),
        np.ones(line.tasks, bool),
    )
    if line.operator_limit < places:
        yield _Group(
            "work", every, int(line.operator_limit), "the tasks", counted(line.operator_limit, "operator")
        )
    if 0 < (people := int(line.workers.present.sum())) < places:
        yield _Group("workers", every, people, "the tasks", counted(people, "worker"))
    yield _Group("work", every, places, "the tasks", stations, np.ones(line.stations, bool))
    for side, name in enumerate(SIDES["two-sided"] * line.two_sided):
        yield _Group("side", line.task_sides == side, line.stations, f"the tasks on the {name}", stations)
    for where in {row.tobytes(): row for row in line.allowed if not row.all()}.values():
        names = [line.station_names[at] for at in np.flatnonzero(where)]
        tasks = ~(line.allowed & ~where).any(axis=1)
        subject = f"the tasks that can only be at {listed(names, 'or')} ({_names(line, tasks)})"
        yield _Group("fixed", tasks, len(names) * line.sides, subject, counted(len(names), "station"), where)


def _scarce(line: PacedLine) -> Iterator[_Group]:
    resources, workers = line.resources, line.workers
    for name, tasks, count in zip(resources.tool_names, resources.needed, resources.available, strict=True):
        if 0 < count < np.inf:
            subject = f"the tasks that need the tool {name} ({_names(line, tasks)})"
            yield _Group(
                "tool", tasks, int(count), subject, f"the {counted(count, 'station')} with that tool"
            )
    able = (workers.able & workers.present[:, None]).T
    for who in {row.tobytes(): row for row in able if 0 < row.sum() < workers.present.sum()}.values():
        tasks = ~(able & ~who).any(axis=1)
        names = listed([workers.names[at] for at in np.flatnonzero(who)])
        needs = [{*line.instance.tasks[task].needs} for task in np.flatnonzero(tasks)]
        skill = f"need {listed(sorted(common))}" if (common := set.intersection(*needs)) else "few can do"
        holders = f"the {counted(who.sum(), 'worker')} who can do them ({names})"
        yield _Group(
            "skill", tasks, int(who.sum()), f"the tasks that {skill} ({_names(line, tasks)})", holders
        )


def _operators(line: PacedLine, group: _Group) -> float:
    """Any task may join the station of a long one, and share its operators."""
    if not line.has_crews:
        return group.places
    return min(line.operator_limit, np.sort(line.task_crews)[::-1][: group.places].sum())


def _long_tasks(line: PacedLine, works: list[_Work]) -> Iterator[Shortfall]:
    for work in (work for work in works if not (line.has_crews or _is_split(line, work))):
        sure = work.times + np.sqrt(work.margin)
        if sure.max() > work.limit * _SPARE:
            name, amount = line.task_names[sure.argmax()], time(sure.max(), unit_of(line.instance))
            yield Shortfall(
                "task", f"task {name} alone takes {amount}{work.whose}, which is too long for {work.pace}"
            )


def _station_times(line: PacedLine) -> Iterator[Shortfall]:
    """The loads of a line that is only sequenced are the same in every plan."""
    if line.station_times is None or not line.stations:
        return
    unit, mixed = unit_of(line.instance), line.demand @ line.station_times / line.units
    for loads, limit, what in (
        (mixed, np.full(line.stations, line.mixed_limit), "for the average unit"),
        (line.station_times.max(axis=0), np.full(line.stations, line.load_limit), "for one model"),
        (mixed * line.units, line.available_time, "for the whole sequence"),
    ):
        for at in np.flatnonzero(excess(loads, limit * _SPARE)):
            cause = f"takes {time(loads[at], unit)} {what}, but may take {time(limit[at], unit)}"
            yield Shortfall("work", f"station {line.station_names[at]} {cause}")


def _too_much(line: PacedLine, group: _Group, works: list[_Work]) -> Iterator[Shortfall]:
    unit, operators = unit_of(line.instance), _operators(line, group)
    holders = (
        f"{group.holders}, with up to {counted(operators, 'operator')}," if line.has_crews else group.holders
    )
    if line.has_crews and operators == line.operator_limit:
        holders = counted(operators, "operator")
    for work in works:
        total = work.times[group.tasks].sum() + np.sqrt(work.margin[group.tasks].sum())
        if total > operators * work.limit * _SPARE:
            least = "at least " * bool(line.has_setups or work.margin.any() or line.workers.differ)
            yield Shortfall(
                group.cause,
                f"{group.subject} take {least}{time(total, unit)}{work.whose},"
                f" and at {work.pace}, {holders} can do {time(operators * work.limit, unit)}",
            )


def _too_slow(line: PacedLine) -> Iterator[Shortfall]:
    """Where workers differ only in pace, each gets through the takt divided by their factor."""
    workers, unit = line.workers, unit_of(line.instance)
    if not workers.differ or not workers.factor[workers.present].all() or not line.instance.takt:
        return
    paces = np.sort(workers.pace[workers.present])[
        : int(min(line.stations * line.sides, line.operator_limit))
    ]
    work = line.times.sum(axis=1)
    total = line.demand @ work / line.units if line.by_mix else work.max()
    if total > (room := (line.instance.takt / paces).sum()) * _SPARE:
        whose = (
            " for the average unit" if line.by_mix else f" for model {line.model_names[work.argmax()]}"
        ) * (line.models > 1)
        who = f"the {'quickest ' * bool(len(paces) < workers.present.sum())}{counted(len(paces), 'worker')}"
        yield Shortfall(
            "work",
            f"the tasks take {time(total, unit)}{whose} at the standard pace, and at a takt of"
            f" {time(line.instance.takt, unit)}, {who} can do {time(room, unit)} of that",
        )


def _too_many(line: PacedLine, group: _Group, works: list[_Work]) -> Iterator[Shortfall]:
    """Tasks of which no two, three or four fit one station."""
    room = (
        f"but they have {group.holders}" if group.tasks.all() else f"and {group.subject} have {group.holders}"
    )
    for names in line.instance.apart:
        inside = [name for name in names if group.tasks[line.task_index[name]]]
        if len(inside) > (group.places if group.where is None else group.where.sum()):
            yield Shortfall("apart", f"tasks {listed(inside)} need a station each, {room}")
    for work in (work for work in works if not (line.has_crews or _is_split(line, work))):
        tasks = np.flatnonzero(group.tasks)[np.argsort(-work.times[group.tasks], kind="stable")]
        for each, word in enumerate(("two", "three", "four"), 1):
            longest = tasks[: each * group.places + 1]
            if (
                len(longest) > each * group.places
                and work.times[longest[-each - 1 :]].sum() > work.limit * _SPARE
            ):
                subject = listed([line.task_names[task] for task in np.sort(longest)])
                yield Shortfall(
                    "long tasks" if group.cause == "work" else group.cause,
                    f"no {word} of the {len(longest)} tasks {subject} fit {work.pace}{work.whose}, {room}",
                )


def _too_full(line: PacedLine, group: _Group) -> Iterator[Shortfall]:
    resources = line.resources
    for name, uses, limits in zip(
        resources.measure_names, resources.uses, resources.stated_limits, strict=True
    ):
        open_to_them = limits if group.where is None else limits[group.where]
        room = np.sort(open_to_them.repeat(line.sides))[::-1][: group.places].sum()
        if (total := uses[group.tasks].sum()) > room * _SPARE:
            cause = f"{group.subject} use {number(total)} of {name}, and with {group.holders}"
            yield Shortfall("measure", f"{cause} the limits add up to {number(room)}")


def _available_time(line: PacedLine) -> Iterator[Shortfall]:
    total, unit = line.demand @ _least_times(line).sum(axis=1), unit_of(line.instance)
    if line.tasks and total > (available := line.available_time.sum() * line.sides) * _SPARE:
        cause = f"but the stations' available times add up to {time(available, unit)}"
        yield Shortfall("work", f"the whole sequence takes {time(total, unit)}, {cause}")


def _chains(line: PacedLine, work: _Work) -> Iterator[Shortfall]:
    """Put each task as early as the tasks before it allow, and see whether one falls off its last station."""
    shares, last = work.times / (work.limit * _SPARE), _last_stations(line)
    apart: dict[int, set[int]] = defaultdict(set)
    for one, other in [*line.apart.tolist(), *line.apart[:, ::-1].tolist()]:
        apart[one].add(other)
    ends: dict[int, tuple[int, float]] = {}
    """By task: its earliest station, from 1, and the share of that station that is taken when it ends."""
    leading: dict[int, int] = {}
    for task in line.task_order:
        ends[task] = (int(line.allowed[task].argmax()) + 1, shares[task])
        for before in line.predecessors[task]:
            station, taken = ends[before]
            joins = taken + shares[task] <= 1 and before not in apart[task]
            if (end := (station, taken + shares[task]) if joins else (station + 1, shares[task])) > ends[
                task
            ]:
                ends[task], leading[task] = end, before
        if ends[task][0] > last[task]:
            chain = [task]
            while chain[0] in leading:
                chain.insert(0, leading[chain[0]])
            first, names = ends[chain[0]][0], listed([line.task_names[each] for each in chain], most=12)
            start = f" from {line.station_names[first - 1]} on" * (first > 1)
            cause = (
                f"at {work.pace} they take {counted(ends[task][0] - first + 1, 'station')}{start}{work.whose}"
            )
            yield Shortfall(
                "precedence",
                f"tasks {names} follow one another, and {cause}, but {_end(line, task, last[task])}",
            )


def _heads_and_tails(line: PacedLine, work: _Work) -> Iterator[Shortfall]:
    """All the work before a task keeps it from the first stations, and all after it from the last."""
    last, room = _last_stations(line), work.limit * _SPARE * line.sides
    before = work.times + np.einsum("ab,b->a", line.ancestors, work.times)
    after = work.times + np.einsum("ab,a->b", line.ancestors, work.times)
    heads, tails = np.maximum(np.ceil([before / room, after / room]), 1).astype(int)
    for task in np.flatnonzero((heads > last) | (heads + tails - 1 > line.stations)).tolist():
        cause = f"take {time(before[task], unit_of(line.instance))}{work.whose}"
        cause += f", so at {work.pace} it is at station {heads[task]} or later"
        if heads[task] > last[task]:
            cause += f", but {_end(line, task, last[task])}"
        else:
            cause += f". From there, it and the tasks after it take {counted(tails[task], 'station')}"
            cause += f", but {_end(line, task, line.stations)}"
        yield Shortfall("precedence", f"task {line.task_names[task]} and the tasks before it {cause}")


def _last_stations(line: PacedLine) -> Ints:
    """`(tasks,)`, from 1."""
    return line.stations - line.allowed[:, ::-1].argmax(axis=1)


def _end(line: PacedLine, task: int, last: int) -> str:
    if last == line.stations:
        return f"the line has {counted(last, 'station')}"
    return f"task {line.task_names[task]} can be no later than {line.station_names[last - 1]}"


def _names(line: PacedLine, tasks: Flags) -> str:
    return listed([line.task_names[task] for task in np.flatnonzero(tasks)])
