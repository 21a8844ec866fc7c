"""Balances and bounds from the packing search, on lines that are packing or have it as a relaxation."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.random import Generator

from evaluation.errors import InputError
from evaluation.paced.day import DayTables
from evaluation.paced.line import PacedLine
from evaluation.paced.operation import Operation
from evaluation.records import parse
from operators.paced.building.sizing import Sizing
from operators.paced.layout import Layout
from operators.population import Genes
from operators.space import Built

_SIZINGS: WeakKeyDictionary[DayTables, dict[str, Sizing]] = WeakKeyDictionary()
"""They take seconds to make on a huge line. The key is a part that lines with the same tables share."""


class Packer:
    """A goal is `stations`, `operators`, `takt`, `cycle_time` or `peak_load`."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._line = layout, layout.line
        self._spare = int((layout.line.task_crews - 1).sum())
        """The operators that long tasks add."""
        self._packed = _packed_line(layout.line)

    def sizing(self, goal: str) -> Sizing | None:
        """None if packing tells nothing about the goal."""
        line = self._line
        if self._packed is None or (line.has_crews and goal not in ("stations", "operators")):
            return None
        if goal == "operators" and not line.allowed.all():
            return None
        asked = {"operators": "stations", "takt": "cycle_time" if line.by_mix else "peak_load"}.get(
            goal, goal
        )
        made = _SIZINGS.setdefault(line.day, {})
        if asked not in made:
            made[asked] = Sizing(self._packed, asked)
        return made[asked]

    def bound(self, goal: str) -> float:
        """Minus infinity without a sizing that admits every plan."""
        if (sizing := self.sizing(goal)) is None or sizing.restricted:
            return -np.inf
        questions = sizing.questions(self._most(self._line.stations))
        return sizing.unit * max(question.bound for question in questions) + self._spare * (
            goal == "operators"
        )

    def pack(self, goal: str, stations: int, rival: Genes, nodes: int, rng: Generator) -> Built:
        """At most one plan, on at most `stations` stations: `rival`, if there is one, packed better."""
        line, layout, sizing = self._line, self._layout, self.sizing(goal)
        assert sizing is not None
        known, questions = layout.split(rival), sizing.questions(self._most(stations))
        offset = self._spare * (goal == "operators")
        to_beat: list[int | None] = [None] * len(questions)
        station, within = (
            np.zeros((line.balances, line.tasks), np.int64),
            np.zeros((line.balances, line.tasks)),
        )
        if len(rival):
            run = Operation(line, known)
            to_beat = [int(run.operators[0]) - offset] if goal == "operators" else [*sizing.values(run)]
            station[:], within[:] = known.station[0], layout.order_keys(known.order)[0]
        values = [
            each.bound if value is None else value for each, value in zip(questions, to_beat, strict=True)
        ]

        # The worst part decides the value, so no other needs to end below it.
        bound = reached = max(question.bound for question in questions)
        improved, floor = False, nodes // (4 * len(questions))
        for number in np.argsort(values, kind="stable")[::-1]:
            part, question = sizing.parts[number], questions[number]
            share = nodes if len(questions) == 1 else max(nodes // 2, floor)
            answer = question.answer(to_beat[number], reached, share, rng)
            bound, nodes = max(bound, answer.bound), nodes - answer.nodes
            if answer.value is None:
                improved = False
                break
            reached = max(reached, answer.value)
            if (packing := answer.packing) is not None:
                improved = True
                station[part.balances] = packing.stations[part.item]
                if packing.places is not None:
                    within[part.balances] = packing.places / line.tasks
        genes = (
            layout.assign(station[None], known.sequence if len(rival) else None, within)
            if improved
            else rival[:0]
        )
        return Built(genes, -np.inf if sizing.restricted else bound * sizing.unit + offset)

    def _most(self, stations: int) -> int:
        """Where no station need be left empty, each takes an operator."""
        line = self._line
        return (
            int(max(1, min(stations, line.operator_limit - self._spare))) if line.allowed.all() else stations
        )


def _packed_line(line: PacedLine) -> PacedLine | None:
    """A line of single operators whose packings include this line's feasible balances, if there is one.

    With parallel operators and one measure of time, a long task fills all but one of its station's operators,
    and two long tasks never fit one station. So each stands for what it leaves to the last operator.
    """
    instance = line.instance
    if line.two_sided or (line.u_shaped and (instance.together or line.has_setups)):
        return None
    if not line.has_crews:
        return line
    if not instance.takt or line.has_setups or not (line.by_mix or line.models == 1):
        return None
    takt, times = instance.takt * line.units, line.demand @ line.times
    rests = np.minimum(times - (line.task_crews - 1) * takt, takt).tolist()
    long = [name for name, crew in zip(line.task_names, line.task_crews, strict=True) if crew > 1]
    tasks = [task.model_dump(exclude={"times", "deviations"}) for task in instance.tasks]
    fields = instance.model_dump(include={"name", "layout", "stations", "together"}, exclude_none=True) | {
        "objectives": ["cycle_time"],
        "takt": takt,
        "models": [{"name": "mix", "demand": 1}],
        "tasks": [task | {"times": [rest]} for task, rest in zip(tasks, rests, strict=True)],
        "apart": instance.apart + [long] * (len(long) > 1),
    }
    try:
        packed = PacedLine(parse(type(instance), fields))
    except InputError:
        return None
    packed.allowed, packed.available_time = line.allowed, np.full(line.stations, np.inf)
    return packed
