"""Simulating one plan, or several on the same random numbers."""

from collections.abc import Callable, Mapping
from os import PathLike
from threading import Event
from typing import Any, Protocol, get_args

from evaluation.errors import InputError, unknown
from evaluation.line import Instance, Plan
from evaluation.paced import PacedInstance
from evaluation.paced.fields import PacedFields, PacedPlan
from evaluation.readers import read_instance
from evaluation.readers.values.durations import UNIT_NAMES
from evaluation.readers.values.vocabulary import SECONDS_IN
from evaluation.records import check_limit, parse
from evaluation.sequences import even_sequence
from evaluation.simulation.line import Flow, SimulatedLine, checked, simulated_line
from evaluation.simulation.replication import Draw, replicate
from islands.building.values import plain
from islands.run import Run
from islands.runtime.resources import Resources
from islands.simulation.buffers import place_buffers
from islands.simulation.estimates import Clock, plan_result
from islands.simulation.pool import Pool, SimulationProgress
from islands.simulation.results import PlanResult, Simulation
from islands.simulation.settings import MAX_PLANS, SimulationSettings
from islands.simulation.stopping import measure

Plans = Mapping[str, Plan | tuple[Instance, Plan]]
"""By name. A plan of another line comes with its instance."""

ASSUMED = "It is assumed that"
EVENLY_MIXED = "Today's plan has no sequence for this demand, so an evenly mixed one is assumed."

_MOST_CELLS = 100_000_000
_USUAL_SHIFT_HOURS = 8.0


class Builder(Protocol):
    """Such as `Model`, which lies above this module since it can solve."""

    def instance(self) -> Instance: ...


def simulate(
    instance: Instance | Builder | Run | str | PathLike[str],
    plan: Plan | Plans | None = None,
    *,
    base: str | None = None,
    backend: str = "auto",
    workers: int | None = None,
    address: str | None = None,
    on_progress: Callable[[SimulationProgress], None] | None = None,
    cancel: Event | None = None,
    **settings: Any,
) -> Simulation:
    """What a plan of a paced line produces with varying times and failures.

    Without `plan` it takes the line's `current` plan, or every plan of a run.
    Several plans, by name, are compared with the one that `base` names, or else the first. `settings` are
    `flow`, `seed`, `precision`, `max_units`, `time_unit`, `shift_hours` and `target`; `buffer`, `mtbf`,
    `mttr` and `cv` for the whole line; and `buffers`, a number of further places to find stations for.
    Raises InputError or RunFailed, and CancelledError once another thread sets `cancel`.
    """
    resources = parse(Resources, {"backend": backend, "workers": workers, "address": address})
    asked = parse(SimulationSettings, plain(settings))
    if isinstance(instance, Run) and plan is None:
        plan = {f"Plan {number}": each for number, each in enumerate(instance.plans, 1)}
    paced, notes = checked(_instance_of(instance)), list[str]()
    plans = {"Today": (paced, _today(paced, notes))} if plan is None else _named(paced, plan)
    base = next(iter(plans)) if base is None else base
    if base not in plans:
        raise InputError(unknown("plan", base, plans), "base")
    for name, (other, _) in plans.items():
        if (other.seconds_per_unit or 1) != (paced.seconds_per_unit or 1):
            raise InputError(f"{name} has its times in another unit, so it cannot be compared", "plan")
    flow = _flow([each for each, _ in plans.values()], asked, notes)
    lines = _lines(plans, flow, asked, notes)
    time_unit, clock = _clock(paced, asked, notes)
    if not any(line.is_random for line in lines):
        notes.append("No time varies and no station fails. Give deviations or a cv, or mtbf and mttr.")

    with Pool(resources, on_progress, cancel) as pool:
        samples = dict(zip(plans, measure(lines, asked, pool, "Simulating", 0, clock.shift), strict=True))
        untargeted = asked.model_copy(update={"target": None})
        buffers = place_buffers(lines[0], asked.buffers, untargeted, pool) if asked.buffers else None
    claims = max(len(plans) - 1, 1)
    results = [
        plan_result(name, sample, samples[base], claims, clock, asked.target, asked.precision)
        for name, sample in samples.items()
    ]
    notes += _shortfalls(results, asked)
    hours = clock.shift / clock.hour
    return Simulation(
        paced.name,
        flow,
        asked.seed,
        time_unit,
        clock.hour,
        hours,
        asked.target,
        base,
        results,
        buffers,
        notes,
    )


def run_kernels() -> None:
    """Call every kernel of the simulator once, so that it is compiled and cached."""
    line = {"name": "one station", "objectives": ["overload"], "launch_interval": 1, "station_times": [[1]]}
    instance = parse(
        PacedInstance, line | {"models": [{"name": "A", "demand": 1}], "stations": [{"name": "S"}]}
    )
    for flow in get_args(Flow):
        replicate(simulated_line(instance, {}, flow), Draw((0,), 0, 1), None)


def _instance_of(source: Instance | Builder | Run | str | PathLike[str]) -> Instance:
    if isinstance(source, str | PathLike):
        return read_instance(source).instance
    if isinstance(source, Run):
        return source.instance
    return source if isinstance(source, Instance) else source.instance()


def _today(instance: PacedInstance, notes: list[str]) -> Plan:
    if instance.current is None:
        raise InputError("the line has no current plan, so give one to simulate")
    plan = instance.current.model_dump(exclude_none=True)
    if len(instance.models) > 1 and not plan.keys() & {"sequence", "orders"}:
        notes.append(EVENLY_MIXED)
        plan["sequence"] = evenly_mixed(instance)
    return plan


def evenly_mixed(instance: PacedFields) -> list[str]:
    """The sequence that stands in for one that is not known."""
    return [instance.models[each].name for each in even_sequence([model.demand for model in instance.models])]


def _named(instance: PacedInstance, plan: Plan | Plans) -> dict[str, tuple[PacedInstance, Plan]]:
    if not isinstance(plan, Mapping):
        raise InputError("should be one plan, or a dictionary of plans by name", "plan")
    if not plan or plan.keys() & PacedPlan.model_fields.keys():
        return {"Plan": (instance, dict(plan))}
    check_limit(len(plan), MAX_PLANS, "plans", "plan")
    return {
        str(name): (checked(each[0]), each[1]) if isinstance(each, tuple) else (instance, each)
        for name, each in plan.items()
    }


def _flow(instances: list[PacedInstance], asked: SimulationSettings, notes: list[str]) -> Flow:
    own = any(station.buffer for each in instances for station in each.stations[:-1])
    has_buffers = bool(asked.buffers or (own if asked.buffer is None else asked.buffer))
    if asked.flow is None:
        notes += ["The flow is taken to be unpaced, as only that one has buffers."] * has_buffers
        return "unpaced" if has_buffers else "utility"
    if has_buffers and asked.flow != "unpaced":
        notes.append(f"Buffers play no part in the {asked.flow} flow; only the unpaced one has them.")
    return asked.flow


def _lines(
    plans: dict[str, tuple[PacedInstance, Plan]], flow: Flow, asked: SimulationSettings, notes: list[str]
) -> list[SimulatedLine]:
    lines, cells = [], 0
    whole_line = asked.model_dump(include={"buffer", "mtbf", "mttr", "cv"}, exclude_none=True)
    if given := ", ".join(f"{name} {value:,.10g}" for name, value in whole_line.items()):
        notes.append(f"For the whole line: {given}.")
    for name, (instance, plan) in plans.items():
        try:
            lines.append(line := simulated_line(instance, plain(plan), flow, **whole_line))
        except InputError as error:
            raise InputError(error.cause + f" ({name})" * (len(plans) > 1), error.place) from None
        cells += sum(table.size for table in line.times)
        if cells > _MOST_CELLS:
            raise InputError(
                f"at most {len(lines) - 1:,} plans of so large a line fit one comparison", "plan"
            )
    return lines


def _clock(instance: PacedInstance, asked: SimulationSettings, notes: list[str]) -> tuple[str, Clock]:
    seconds = own = instance.seconds_per_unit
    if asked.time_unit is not None and not (seconds := SECONDS_IN.get(asked.time_unit.lower())):
        raise InputError(unknown("unit", asked.time_unit, UNIT_NAMES.values()), "time_unit")
    hour = 3600 / (seconds or 1.0)
    shift = (asked.shift_hours or (instance.shift_length or 0) * (own or 1.0) / 3600) * hour
    assumed = ["times are in seconds"] * (not seconds)
    assumed += [f"a shift has {_USUAL_SHIFT_HOURS:g} working hours"] * (not shift)
    if assumed:
        notes.append(f"{ASSUMED} {' and '.join(assumed)}.")
    return UNIT_NAMES[seconds or 1.0], Clock(hour, shift or _USUAL_SHIFT_HOURS * hour)


def _shortfalls(results: list[PlanResult], asked: SimulationSettings) -> list[str]:
    notes = []
    if not all(each.is_precise for each in results):
        units = max(each.units for each in results)
        notes.append(
            f"The limit of {units:,} units came before the rate was within {100 * asked.precision:g}%."
        )
    if asked.target and results[0].target_chance is None:
        notes.append("Too few shifts fit the limit on units, so the target's chance is not known.")
    return notes
