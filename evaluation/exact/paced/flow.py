"""CP-SAT variables for a launch sequence and the operators' movement. `Operation` is its twin."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from evaluation.arrays import Flags
from evaluation.exact.paced.balance import BalanceModel, NoModelError, dot
from evaluation.paced.operation import PacedPlans
from evaluation.sequences import even_sequence


class FlowModel(BalanceModel):
    """A whole plan, as a term's `exact` is given it. Each variable is made when first needed."""

    _first: int | None = None

    @property
    def time_top(self) -> int:
        """The most that a unit time can count."""
        return self.full_top + self._longest_change

    @property
    def time_error(self) -> float:
        """The most that rounding changes a unit time by."""
        return self.load_error + self.grid.error

    @cached_property
    def launch(self) -> list[list[Any]]:
        """`[position][model]`: flags."""
        launch = [[self.model.new_bool_var("") for _ in self.line.demand] for _ in range(self.line.units)]
        for choice in launch:
            self.model.add_exactly_one(choice)
        for flags, demand in zip(zip(*launch, strict=True), self.line.demand.tolist(), strict=True):
            self.model.add(sum(flags) == demand)
        return launch

    def among(self, models: Flags) -> list[Any]:
        """`[position]`: flags, true where the unit is one of these models."""
        return [self.equal_to(sum(choice[at] for at in np.flatnonzero(models)), 1) for choice in self.launch]

    @property
    def neighboured(self) -> range:
        """The positions that follow any unit, today's or the last of `previous`."""
        return range(0 if self.line.cyclic or len(self.line.day.previous) else 1, self.line.units)

    def before(self, position: int) -> list[Any]:
        """`[model]`: the flags of the unit before one of `neighboured`."""
        previous = self.line.day.previous
        if position or not len(previous):
            return self.launch[position - 1]
        return [int(model == previous[-1]) for model in range(self.line.models)]

    @cached_property
    def pairs(self) -> dict[int, list[Any]]:
        """`[position][from * models + to]`"""
        models, pairs = self.line.models, {}
        for position in self.neighboured:
            pairs[position] = flags = [self.model.new_bool_var("") for _ in range(models**2)]
            for model in range(models):
                self.model.add(sum(flags[model * models :][:models]) == self.before(position)[model])
                self.model.add(sum(flags[model::models]) == self.launch[position][model])
        return pairs

    @cached_property
    def busy(self) -> list[Any]:
        """`[place]`: the unit times, summed."""
        works = self.mixed(self.full_load)
        return [work + sum(changes.values()) for work, changes in zip(works, self._changes, strict=True)]

    @cached_property
    def unit_time(self) -> list[list[Any]]:
        """`[place][position]`"""
        if self.line.has_crews:
            raise NoModelError
        return [
            [load + changes.get(position, 0) for position, load in enumerate(self._loads(place, work))]
            for place, (work, changes) in enumerate(zip(self.mixed(self.load), self._changes, strict=True))
        ]

    @cached_property
    def entries(self) -> list[Any]:
        """`[station]`: where the operators meet today's first unit."""
        line, previous = self.line, self.line.day.previous.tolist()
        times = [[self.full_load[model][place] for model in previous] for place in range(self.places)]
        for place, own in enumerate(times if line.changeover_time is not None else ()):
            for position, pair in enumerate(pairwise(previous), 1):
                change = self._change_table(place)[pair[0] * line.models + pair[1]]
                own[position] = own[position] + self.where(self.used[place], change, self._longest_change)
        return self._ride(times, [0] * self.stations)[1]

    @cached_property
    def overruns(self) -> tuple[Any, Any]:
        """Over all stations: the overload, and where the operators stand after the last unit."""
        overload, final = self._ride(self.unit_time, self.entries)
        return overload, sum(final)

    def where(self, flag: Any, amount: Any, top: int) -> Any:
        """`amount`, which is from 0 to `top`; but 0 where a flag of `used` or `reached` is false."""
        if not (self.line.is_open or self.line.two_sided):
            return amount
        masked = self.model.new_int_var(0, top, "")
        self.model.add(masked == amount).only_enforce_if(flag)
        self.model.add(masked == 0).only_enforce_if(~flag)
        return masked

    def fix_rotation(self) -> None:
        """Start with the rarest model. Only if no objective or constraint depends on positions."""
        if self.line.cyclic and "launch" in vars(self):
            self._first = int(np.where(self.line.demand, self.line.demand, np.inf).argmin())
            self.model.add(self.launch[0][self._first] == 1)

    def suggest(self, plan: PacedPlans) -> None:
        """Have the solver try the first of a batch first."""
        for numbers, row in zip(self.station, plan.station[0].tolist(), strict=True):
            for number, value in zip(numbers, row, strict=True):
                self.model.add_hint(number, value)
        if "launch" in vars(self):
            turned = np.roll(plan.sequence[0], -int(np.argmax(plan.sequence[0] == self._first)))
            for choice, model in zip(self.launch, turned.tolist(), strict=True):
                self.model.add_hint(choice[model], True)

    def read(self, value: Callable[[Any], int]) -> PacedPlans:
        """A solution as a batch of one. Its sequence is an even one if nothing depended on it."""
        if "launch" in vars(self):
            sequence = np.array([[value(flag) for flag in choice] for choice in self.launch]).argmax(axis=1)
        else:
            sequence = even_sequence(self.line.demand)
        worker = self.staffing.read(value) if self.line.workers.count else np.empty(0, int)
        return PacedPlans(*(part[None] for part in (sequence, *self.read_balance(value), worker)))

    @cached_property
    def _longest_change(self) -> int:
        return 0 if self.line.changeover_time is None else self.grid.count(self.line.changeover_time.max())

    def _change_table(self, place: int) -> Any:
        assert self.line.changeover_time is not None
        return self.grid.count(self.line.changeover_time[place // self.line.sides].ravel())

    @cached_property
    def _changes(self) -> list[dict[int, Any]]:
        """`[place][position]`: the changeover time, where there is one."""
        if self.line.changeover_time is None:
            return [{}] * self.places
        if self.line.has_crews:
            raise NoModelError
        tables = map(self._change_table, range(self.places))
        return [
            {
                at: self.where(used, dot(flags, table), self._longest_change)
                for at, flags in self.pairs.items()
            }
            for used, table in zip(self.used, tables, strict=True)
        ]

    def _loads(self, place: int, work: Any) -> list[Any]:
        """`[position]`: the load of the model launched there. They add up to `work`."""
        if self.line.station_times is not None:
            return [dot(choice, self.grid.count(self.line.station_times[:, place])) for choice in self.launch]
        loads = [self.model.new_int_var(0, self.load_top, "") for _ in self.launch]
        for load, choice in zip(loads, self.launch, strict=True):
            for of_model, chosen in zip(self.load, choice, strict=True):
                self.model.add(load == of_model[place]).only_enforce_if(chosen)
        self.model.add(sum(loads) == work)
        return loads

    def _ride(self, times: list[list[Any]], starts: list[Any]) -> tuple[Any, list[Any]]:
        """The unfinished work of `[place][unit]` times, and where each station's operators are left."""
        interval, sides = self.grid.count(self.line.launch_interval), self.line.sides
        unfinished, final = [], []
        for station, (start, window) in enumerate(
            zip(starts, self.grid.count(self.line.window), strict=False)
        ):
            for own in zip(*times[station * sides :][:sides], strict=True):
                ends = [self.model.new_int_var(0, window, "") for _ in own]
                for end, time in zip(ends, own, strict=True):
                    self.model.add_min_equality(end, [start + time, window])
                    unfinished.append(start + time - end)
                start = self.largest([*(end - interval for end in ends), 0], max(0, window - interval))
            final.append(start)
        return sum(unfinished), final
