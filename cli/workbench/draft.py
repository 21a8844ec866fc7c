"""The plan being edited, with its line and pins, and what the evaluator says of it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from cli.formatting import counted, figure
from cli.workbench import plans
from cli.workbench.lines import changed_line, line_of
from cli.workbench.requests import ChangeLine, MoveOrder, MoveTask, MoveWorker, Pin
from evaluation.errors import InputError
from evaluation.line import Breach, Plan
from evaluation.paced import PacedInstance, PacedLine
from evaluation.paced.fields import Pins
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import Operation
from evaluation.paced.plans import ReadPlan, blank_batch
from evaluation.records import look_up


@dataclass(frozen=True)
class Draft:
    """One step of the work. `label` says what led to it, and `notes` what else that changed."""

    line: PacedLine
    plan: Plan
    label: str = ""
    pins: Pins = field(default_factory=Pins)
    by_hand: Pins = field(default_factory=Pins)
    """What was moved since the plan last kept every rule. A repair keeps it there if it can."""
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, instance: PacedInstance, plan: Plan, label: str) -> "Draft":
        """The instance's pins become the draft's. An objective that only a program defines is left out."""
        data, known = instance.to_json(), PacedLine(instance).applicable
        lost = [name for name in instance.objectives if name not in known]
        kept = [name for name in instance.objectives if name in known] or [known[0]]
        line = line_of(data | {"objectives": kept, "own_objectives": {}, "start": [], "pinned": {}})
        notes = [f"Left out, since only the program that made this run defines it: {each}." for each in lost]
        return cls(line, plans.fitted(line, plan), label, instance.pinned, notes=tuple(notes))

    @cached_property
    def read(self) -> ReadPlan:
        """The plan with its names looked up."""
        return ReadPlan(self.line, self.plan)

    @cached_property
    def run(self) -> Operation:
        """The plan in operation. Unlike `assess`, this gives loads also to a plan that cannot be scored."""
        batch = blank_batch(self.line, 1)
        self.read.write_into(batch, 0)
        run = self.line.operate(batch)
        if self.read.orders is not None:
            run.orders = self.read.orders[None]
        return run

    @cached_property
    def breaches(self) -> list[Breach]:
        """Every broken rule."""
        of_rules = (each for rule in self.line.rules for each in rule.breaches(self.run))
        return [*self.read.gaps, *self.read.disorder, *of_rules]

    def value(self, objective: str) -> float | None:
        """None while the plan cannot be scored."""
        return None if self.read.gaps else float(OBJECTIVES.function(objective)(self.run)[0])

    def with_plan(
        self, plan: Plan, label: str, line: PacedLine | None = None, notes: Iterable[str] = ()
    ) -> "Draft":
        """The next step, with a whole other plan or line. Pins stay as far as they still mean something."""
        line = line or self.line
        plan = plans.fitted(line, plan)
        same_units = line.demand.tolist() == self.line.demand.tolist()
        stations = [name for name in self.pins.stations if name in line.station_names]
        pins = Pins(tasks=self.pins.tasks, stations=stations, positions=self.pins.positions * same_units)
        return Draft(line, plan, label, pins, notes=tuple(notes))

    def edited(self, edit: MoveTask | MoveWorker | MoveOrder | Pin | ChangeLine) -> "Draft":
        """The next step. Raises InputError."""
        match edit:
            case MoveTask():
                return self._move_task(edit)
            case MoveOrder():
                return self._move_order(edit)
            case MoveWorker():
                plan = plans.moved_worker(self.line, self.plan, edit.worker, edit.place)
                post = "no post" if edit.place is None else self.line.place_names[edit.place]
                return self._by_hand(plan, f"Move {edit.worker} to {post}")
            case Pin():
                return self._pin(edit)
        line, notes = changed_line(self.line, edit)
        return self.with_plan(self.plan, _worded(edit), line, notes)

    def _by_hand(self, plan: Plan, label: str, tasks: Iterable[str] = (), at: Iterable[int] = ()) -> "Draft":
        earlier = self.by_hand.tasks if self.breaches else []
        by_hand = Pins(tasks=list(dict.fromkeys([*earlier, *tasks])), positions=list(at))
        return Draft(self.line, plan, label, self.pins, by_hand)

    def _move_task(self, move: MoveTask) -> "Draft":
        line = self.line
        task = look_up(line.task_index, move.task, "task", "task")
        plan = plans.moved_task(line, self.plan, task, move.station, move.side, move.index, move.model)
        was, _ = plans.where(plans.lists_of(line, self.plan)[(move.model or 0) % line.balances])[task]
        way = "within" if was == move.station else "to"
        return self._by_hand(plan, f"Move {move.task} {way} {line.station_names[move.station]}", [move.task])

    def _move_order(self, move: MoveOrder) -> "Draft":
        pinned = {position - 1 for position in self.pins.positions}
        plan = plans.moved_order(self.plan, move.position, move.to, pinned)
        name = (plan.get("orders") or plan["sequence"])[move.to]
        moved = self._by_hand(plan, f"Move {name} to position {move.to + 1:,}", at=[move.to + 1])
        positions = sorted(1 + (move.to if at == move.position else at) for at in pinned)
        return replace(moved, pins=self.pins.model_copy(update={"positions": positions}))

    def _pin(self, pin: Pin) -> "Draft":
        line = self.line
        stations = {name: number for number, name in enumerate(line.station_names)}
        for name in pin.tasks:
            look_up(line.task_index, name, "task", "tasks")
        for name in pin.stations:
            look_up(stations, name, "station", "stations")
        if any(position >= line.units for position in pin.positions):
            raise InputError(f"the sequence has {line.units:,} positions")
        named: dict[str, list[Any]] = {
            "tasks": pin.tasks,
            "stations": pin.stations,
            "positions": [at + 1 for at in pin.positions],
        }
        combine = set.union if pin.do == "pin" else set.difference
        pins = {part: sorted(combine({*getattr(self.pins, part)}, names)) for part, names in named.items()}
        parts = [
            f"{part[:-1]} {names[0]}" if len(names) == 1 else counted(len(names), part[:-1])
            for part, names in named.items()
            if names
        ]
        label = f"{pin.do.capitalize()} {', '.join(parts)}"
        return Draft(line, self.plan, label, Pins.model_validate(pins), self.by_hand)


def message_of(breach: Breach) -> str:
    """With a load in as many digits as the charts give it, unless it is past its limit by a hair."""
    if breach.tasks or breach.amount < 0.01:
        return breach.message
    return re.sub(r"(?<= )\d+\.\d{5,}\b", lambda number: f"{float(number[0]):.6g}", breach.message)


def _worded(change: ChangeLine) -> str:
    parts = []
    for name, value in change.model_dump(exclude_unset=True, exclude={"do"}).items():
        amount = f" to {figure(value)}" if isinstance(value, int | float) else ""
        parts.append(f"the {'staff' if name == 'absent' else name.replace('_', ' ')}{amount}")
    return f"Change {' and '.join(parts)}"
