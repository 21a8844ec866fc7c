"""Finding rules that contradict each other, and saying why."""

from collections.abc import Callable, Iterable

import numpy as np

from evaluation.arrays import Floats, Ints, excess
from evaluation.errors import InputError, unknown
from evaluation.limits import MAX_CREW, MAX_STATIONS
from evaluation.paced.tables import PacedTables
from evaluation.precedence import ancestors_of, topological_order

TRY_PARALLEL = "; --parallel puts several operators on a task that is longer than the takt"


def check_rules(line: PacedTables) -> None:
    """Raise InputError for a contradiction that shows without a search."""
    if not line.tasks:
        return
    bundle = bundles_of(line)
    _check_crews(line)
    # Tasks that share a two-sided station may be done side by side.
    _check_loads(line, np.arange(line.tasks) if line.two_sided else bundle)
    _check_length(line)
    _check_resources(line, np.arange(line.tasks) if line.two_sided else bundle)
    if line.workers.count:
        _check_workers(line, np.arange(line.tasks) if line.two_sided else bundle)
    if line.has_rules:
        _check_apart(line, bundle)
        earliest_stations(line, bundle)


def _station_order(line: PacedTables) -> list[list[int]]:
    """Each task's predecessors, as far as they bind its station. On a U they may be at a later one."""
    return [[] for _ in range(line.tasks)] if line.u_shaped else line.predecessors


def bundles_of(line: PacedTables) -> Ints:
    """`(tasks,)`: equal numbers for tasks that share a station in every feasible plan.

    Those are the `together` groups, and whatever precedence puts between their tasks.
    """
    if not len(line.together):
        return np.arange(line.tasks)
    no_later = ancestors_of(_station_order(line)) | np.eye(line.tasks, dtype=bool)
    for pair in line.together:
        no_later[no_later[:, pair].any(axis=1)] |= no_later[pair].any(axis=0)
    return np.argmax(no_later & no_later.T, axis=1)


def earliest_stations(line: PacedTables, bundle: Ints) -> Ints:
    """`(tasks,)`: the first station that precedence and the rules leave each task."""
    members: list[list[int]] = [[] for _ in range(line.tasks)]
    earlier: list[set[int]] = [set() for _ in range(line.tasks)]
    predecessors = _station_order(line)
    for task, own in enumerate(bundle):
        members[own].append(task)
        earlier[own].update(int(bundle[before]) for before in predecessors[task] if bundle[before] != own)
    apart = {frozenset(pair) for pair in bundle[line.apart].tolist()}
    earliest = np.zeros(line.tasks, np.int64)
    reason: list[list[str]] = [[] for _ in range(line.tasks)]
    for own in filter(members.__getitem__, topological_order([sorted(each) for each in earlier])):
        subject, place = subject_of(line, members[own]), f"tasks[{own}]"
        options = np.flatnonzero(line.allowed[members[own]].all(axis=0))
        if not len(options):
            rules = "pins" if line.permitted[members[own]].all(axis=0).any() else "fixed and barred stations"
            raise InputError(f"the {rules} leave no station for {subject}", place)
        soonest = 0
        for before in sorted(earlier[own]):
            gap = frozenset((before, own)) in apart
            if earliest[before] + gap > soonest:
                soonest = earliest[before] + gap
                step = f"{subject} comes after {subject_of(line, members[before])}"
                reason[own] = [*reason[before][-8:], step + " and must not share its station" * gap]
        if options[-1] < soonest:
            last = f"it can be no later than station {line.station_names[options[-1]]}"
            raise InputError(f"the rules contradict each other: {'; '.join(reason[own])}; but {last}", place)
        earliest[own] = options[options >= soonest][0]
        if earliest[own] > soonest:
            reason[own].append(f"{subject} can be no sooner than station {line.station_names[earliest[own]]}")
    return earliest[bundle]


def _check_apart(line: PacedTables, bundle: Ints) -> None:
    for one, other in line.apart:
        if bundle[one] == bundle[other]:
            joined = _names(line, np.flatnonzero(bundle == bundle[one]))
            raise InputError(
                f"tasks {line.task_names[one]} and {line.task_names[other]} must not share a station,"
                f" but the together rules, with precedence, put {joined} at one",
                "apart",
            )
    for position, names in enumerate(line.instance.apart):
        room = line.allowed[[line.task_index[name] for name in names]].any(axis=0).sum()
        if room < len(names):
            cause = f"tasks {', '.join(names)} need a station each, but only {room} can take them"
            raise InputError(cause, f"apart[{position}]")


def _check_crews(line: PacedTables) -> None:
    if (crew := line.task_crews.max()) > MAX_CREW:
        cause = (
            f"task {line.task_names[line.task_crews.argmax()]} would need {min(crew, 1e15):,.0f} operators"
        )
        raise InputError(f"{cause}, and the limit is {MAX_CREW}; is the takt in the tasks' unit?", "takt")


def _check_loads(line: PacedTables, bundle: Ints) -> None:
    """A task may join the station of the longest, so each is allowed as many operators as that."""
    crew = line.operator_limit if line.crews_follow_plan else line.task_crews.max()

    def check(amounts: Floats, limit: float, field: str, needs: Callable[[int, str, str], str]) -> None:
        for row, own in np.argwhere(excess(amounts / crew, limit))[:1]:
            tasks = np.flatnonzero(bundle == own)
            cause = needs(row, subject_of(line, tasks), f"{amounts[row, own]:.10g}")
            advice = TRY_PARALLEL * (field == "takt" and len(tasks) == 1 and not line.two_sided)
            raise InputError(f"{cause}, so no station can stay within {limit * crew:.10g}{advice}", field)

    def of_model(model: int, subject: str, amount: str) -> str:
        return f"model {line.model_names[model]} needs {amount} for {subject}"

    times, variances = (
        np.array([np.bincount(bundle, row, line.tasks) for row in table], float)
        for table in (line.least_times, line.variances)
    )
    check(
        times, line.load_limit, "max_load" if line.load_limit == line.instance.max_load else "takt", of_model
    )
    shares = times * line.demand[:, None] / line.units
    mixed = shares.max(axis=0) if line.per_model else shares.sum(axis=0)
    check(
        mixed[None],
        line.mixed_limit,
        "takt",
        lambda _, subject, load: f"the mixed load of {subject} is {load}",
    )
    sure = f"at a confidence of {line.instance.confidence or 0:g}, "
    check(
        times + line.safety * np.sqrt(variances),
        line.sure_limit,
        "confidence",
        lambda *at: sure + of_model(*at),
    )


def _check_length(line: PacedTables) -> None:
    """An open line has no more than `MAX_STATIONS`."""
    if not line.is_open or line.stations < MAX_STATIONS or line.has_crews or line.per_model:
        return
    mixed = line.demand @ line.least_times / line.units / line.mixed_limit
    shares = np.vstack([mixed, line.least_times / min(line.load_limit, line.sure_limit)])
    # No two tasks that each take more than half of a place can share one.
    places = max(shares.sum(axis=1).max(), (excess(shares, 0.5) > 0).sum(axis=1).max())
    if excess(places / line.sides, MAX_STATIONS):
        cause = f"the work needs at least {np.ceil(places / line.sides):,.0f} stations"
        raise InputError(
            f"{cause}, and the limit is {MAX_STATIONS:,}; is the takt in the tasks' unit?", "takt"
        )


def _check_resources(line: PacedTables, bundle: Ints) -> None:
    resources = line.resources
    for tool, task in np.argwhere(resources.needed & (resources.available == 0)[:, None])[:1]:
        cause = f"task {line.task_names[task]} needs the tool {resources.tool_names[tool]}"
        raise InputError(f"{cause}, and none is available", f"tasks[{task}].tools")
    limited = np.flatnonzero(np.isfinite(resources.limits).any(axis=1))
    for own in np.unique(bundle[resources.uses[limited].any(axis=0)]):
        tasks = np.flatnonzero(bundle == own)
        uses, limits = resources.uses[limited][:, tasks].sum(axis=1), resources.limits[limited]
        allowed = line.allowed[tasks].all(axis=0)
        past = excess(uses[:, None], limits[:, allowed]) > 0
        if allowed.any() and past.any(axis=0).all():
            culprits = np.flatnonzero(past.all(axis=1))[:1].tolist() or np.flatnonzero(past.any(axis=1))
            what = " and ".join(
                f"{uses[at]:.10g} of {resources.measure_names[limited[at]]}" for at in culprits
            )
            where = "no station" + " that it may go to" * (not allowed.all())
            most = f" (the highest limit is {limits[culprits[0], allowed].max():.10g})" * (len(culprits) == 1)
            raise InputError(
                f"{subject_of(line, tasks)} uses {what}, which fits {where}{most}", f"tasks[{own}].uses"
            )


def _check_workers(line: PacedTables, bundle: Ints) -> None:
    workers, people = line.workers, line.instance.workers
    if not workers.present.any():
        raise InputError("every worker is absent", "workers")
    may_stand = workers.may_stand[:, :: line.sides] | workers.may_stand[:, line.sides - 1 :: line.sides]
    for own in np.unique(bundle):
        tasks = np.flatnonzero(bundle == own)
        able, allowed = workers.able[:, tasks].all(axis=1), line.allowed[tasks].all(axis=0)
        if not allowed.any() or may_stand[able][:, allowed].any():
            continue
        needs = dict.fromkeys(name for task in tasks for name in line.instance.tasks[task].needs)
        skills = {name.casefold(): name for person in people for name in person.skills}
        rare = [name for name in needs if name.casefold() not in skills]
        names = [workers.names[worker] for worker in np.flatnonzero(able)]
        if rare:
            why = unknown("skill", rare[0], skills.values())
        elif not able.any():
            why = (
                f"no worker has {' and '.join(needs)} and may do it"
                if needs
                else "every worker is barred from it"
            )
        else:
            why = "absent" if not workers.present[able].any() else "absent, or kept to another station"
            why = f"only {', '.join(names[:8])} could, who {'is' if len(names) == 1 else 'are'} {why}"
        raise InputError(
            f"nobody can do {subject_of(line, tasks)}: {why}", f"tasks[{own}]" + ".needs" * bool(needs)
        )


def subject_of(line: PacedTables, tasks: Iterable[int]) -> str:
    """A task, or a group that must share a station, as a message names it."""
    tasks = list(tasks)
    names = _names(line, tasks)
    return f"task {names}" if len(tasks) == 1 else f"the group that must share a station ({names})"


def _names(line: PacedTables, tasks: Iterable[int]) -> str:
    return ", ".join(line.task_names[task] for task in tasks)
