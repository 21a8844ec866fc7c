"""Tuning by Taguchi's method: trials from an orthogonal array, then the best level of each factor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from evaluation.arrays import Floats, Ints
from evaluation.errors import InputError
from evaluation.indicators import INDICATORS
from evaluation.records import parse
from islands.algorithms.parameters import ALGORITHMS, OWN
from islands.settings import Settings
from islands.studies.campaigns.cells import Campaign, effective
from islands.studies.campaigns.study_file import Study
from islands.studies.measures import default_measure, measure_named
from islands.studies.statistics import as_losses, ranks
from islands.studies.tuning.taguchi import design_for, main_effects, predicted, signal_to_noise

START, TUNED, BEST_TRIAL = "start", "tuned", "best trial"
CONFIRMING_RUNS = 8
"""Wilcoxon's test cannot be significant with fewer than six pairs, and with six only if all agree."""


@dataclass(frozen=True)
class Experiment:
    """`design` is `(trials, factors)`, of positions in each factor's levels."""

    factors: Mapping[str, Sequence[Any]]
    design: Ints
    responses: Sequence[Floats]
    """Each trial's replications."""
    larger_is_better: bool
    blocked: bool = False
    """Whether every trial has the same instances and seeds, in the same order."""

    @cached_property
    def means(self) -> Floats:
        """`(trials,)`: the mean response."""
        return np.array([each.mean() for each in self.responses])

    @cached_property
    def ratios(self) -> Floats:
        """`(trials,)`: the signal-to-noise ratio, in decibels."""
        return np.array([signal_to_noise(each, self.larger_is_better) for each in self.responses])

    @cached_property
    def mean_effects(self) -> Floats:
        """`(factors, levels)`: the mean of `means` over the trials at each level."""
        return main_effects(self.design, self.means)

    @cached_property
    def ratio_effects(self) -> Floats:
        """`(factors, levels)`: the mean of `ratios` over the trials at each level."""
        return main_effects(self.design, self.ratios)

    @property
    def by_ratio(self) -> bool:
        """Signal-to-noise ratios square the response and take its logarithm, so they need it positive."""
        return bool(np.isfinite(self.ratios).all() and all((each >= 0).all() for each in self.responses))

    @property
    def informative(self) -> bool:
        """False where some factor has no level with a defined response, or all the trials tie."""
        return bool(np.isfinite(self.mean_effects).any(axis=1).all() and np.ptp(ranks(self.means)))

    @property
    def chosen(self) -> list[int]:
        """The best level of each factor; of equals, the first."""
        return [self._best(*effects) for effects in zip(self.ratio_effects, self.mean_effects, strict=True)]

    @property
    def best_trial(self) -> int:
        """The row of the design that did best."""
        return self._best(self.ratios, self.means)

    @property
    def expected(self) -> tuple[float, float]:
        """The mean and the ratio that the additive model predicts at the chosen levels."""
        return predicted(self.mean_effects, self.chosen), predicted(self.ratio_effects, self.chosen)

    def _best(self, ratios: Floats, means: Floats) -> int:
        losses = as_losses(ratios, True) if self.by_ratio else as_losses(means, self.larger_is_better)
        return int(ranks(losses).argmin())


class Tuning:
    """The campaigns of a study's `[tune]` table. Its seeds and instances are the replications."""

    def __init__(self, study: Study, response: str | None = None) -> None:
        if study.tune is None:
            raise InputError("is required: a table whose factors list the levels to try", "tune")
        self._campaign, contenders = study.campaign, study.campaign.contenders
        if len(contenders) > 1:
            raise InputError(
                f"tuning starts from one table of settings, and there are {len(contenders)}", "settings"
            )
        (self._start,) = contenders.values()
        counts = [len(instance.objectives) for instance in study.campaign.instances]
        ranked = [each.name for each in study.campaign.instances if each.ranked and len(each.objectives) > 1]
        self.response = measure_named(
            response or study.tune.response or default_measure(counts, bool(ranked)), "tune.response"
        )
        if ranked and self.response in INDICATORS:
            raise InputError(
                f"{ranked[0]} has ranked objectives, and so no {self.response}; use rank", "tune.response"
            )
        self.factors = dict(_flattened(study.tune.factors))
        self._check_factors()
        try:
            self.design_name, self.design = design_for(
                [len(each) for each in self.factors.values()], study.tune.design
            )
        except InputError as error:
            raise InputError(error.cause, f"tune.{error.place}") from None

    def settings_at(self, levels: Sequence[int] | Ints) -> Settings:
        """The starting settings, with each factor at its level (from 0) in `levels`."""
        return self._with(
            {name: values[at] for (name, values), at in zip(self.factors.items(), levels, strict=True)}
        )

    def trials(self) -> Campaign:
        """The campaign that has a contender for each row of the design."""
        contenders = {
            f"trial {number}": self.settings_at(levels) for number, levels in enumerate(self.design, 1)
        }
        return replace(self._campaign, contenders=contenders, indicators=[self.response])

    def confirmation(self, experiment: Experiment) -> Campaign:
        """On seeds that played no part in the choice."""
        contenders = {
            TUNED: self.settings_at(experiment.chosen),
            BEST_TRIAL: self.settings_at(self.design[experiment.best_trial]),
            START: self._start,
        }
        count = max(len(self._campaign.seeds), -(-CONFIRMING_RUNS // len(self._campaign.instances)))
        seeds = [max(self._campaign.seeds) + 1 + at for at in range(count)]
        return replace(self._campaign, contenders=contenders, seeds=seeds, indicators=[self.response])

    def _check_factors(self) -> None:
        paths: dict[tuple[str, ...], str] = {}
        for name, levels in self.factors.items():
            place = f"tune.factors.{name}"
            if not isinstance(levels, list) or len(levels) < 2:
                raise InputError("should be a list of 3, 4 or 5 levels", place)
            if (other := paths.setdefault(self._path(name), name)) != name:
                raise InputError(f"is the same setting as {other}", place)
            tried = [effective(self._with({name: level})) for level in levels]
            if all(each == tried[0] for each in tried):
                islands = ", ".join(dict.fromkeys(self._start.islands))
                raise InputError(f"its levels make no difference to a run of {islands}", place)

    def _path(self, name: str) -> tuple[str, ...]:
        """`nsga2.population` is short for a path in `algorithms`; with one algorithm, so is `population`."""
        path, algorithms = tuple(name.split(".")), set(self._start.islands)
        if path[0] in (*ALGORITHMS, *OWN):
            return ("algorithms", *path)
        if path[0] not in Settings.model_fields and len(algorithms) == 1:
            return ("algorithms", *algorithms, *path)
        return path

    def _with(self, changes: Mapping[str, Any]) -> Settings:
        data = self._start.model_dump(mode="json")
        for name, value in changes.items():
            *above, last = self._path(name)
            table = data
            for key in above:
                if not isinstance(table := table.setdefault(key, {}), dict):
                    raise InputError(
                        f"{key} is a single setting, with none inside it", f"tune.factors.{name}"
                    )
            table[last] = value
        try:
            return parse(Settings, data)
        except InputError as error:
            raise InputError(str(error), "tune.factors") from None


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
