"""The terms of task times that vary: a confidence to keep, and the risk of an overrun."""

from collections.abc import Iterator
from math import erfc, sqrt
from typing import Any, NamedTuple

import numpy as np

from evaluation.arrays import LANES, TOLERANCE, Floats, excess, with_margin, without_noise
from evaluation.jit import inline
from evaluation.line import Breach
from evaluation.objectives import Depends, Need
from evaluation.paced.operation import Operation
from evaluation.paced.tables import PacedTables
from evaluation.paced.terms import lanes
from evaluation.paced.terms.forms import ByLine, ByPlace, Reads, has_own_crews
from evaluation.paced.terms.levels import highest_level
from evaluation.paced.terms.limits import too_much
from evaluation.paced.terms.term import at_place, objective, rule
from evaluation.paced.terms.view import CLOCK, NEED, Walk

_NO_RISK = 1e-13
"""A smaller chance is lost in the rounding of the chances to be in time, and counts as 0."""


class Margins(NamedTuple):
    """The data of the confidence's term."""

    safety: float
    limit: float


@inline
def _past_the_limit(margins: Margins, walk: Walk, place: int) -> float:
    past = zero = lanes.spread(0.0)
    for first in range(0, walk.load.shape[1], LANES):
        sure = lanes.load(walk.load, place, first) + lanes.spread(margins.safety) * lanes.load(
            walk.spread, place, first
        )
        past += lanes.larger(sure - lanes.spread(margins.limit), zero)
    return lanes.total(past)


def _unsure(run: Operation) -> Floats:
    return excess(run.sure_load / run.crew, run.line.sure_limit)


def _unsure_loads(run: Operation) -> Iterator[Breach]:
    line, past = run.line, _unsure(run)[:, 0]
    for model, place in np.argwhere(past).tolist():
        message = (
            f"at a confidence of {line.instance.confidence:g}, model {line.model_names[model]} needs"
            f" {run.sure_load[model, 0, place]:.6g} at station {line.place_names[place]},"
            f" {too_much(run, place, 'the takt', line.sure_limit)}"
        )
        amount = float(past[model, place])
        yield Breach("confidence", message, amount, model=line.model_names[model], **at_place(line, place))


def _exact(flow: Any) -> None:
    """The square of the time in hand covers the variance. Rounding only ever lets more plans through."""
    line, model = flow.line, flow.model
    flow.limit_loads(line.sure_limit)
    most = flow.grid.most_within(line.sure_limit, flow.load_error) + bool(flow.grid.error)
    # The takt's square is counted in about 10^12 parts.
    parts = max(1, 10**12 // max(1, most**2))
    squares = line.variances * (line.safety / float(flow.grid.step)) ** 2 * parts * (1 - 1e-8)
    for place, flags in enumerate(zip(*flow.on[0], strict=True)):
        for loads, own in zip(flow.load, squares, strict=True):
            spare, square = flow.equal_to(most - loads[place], most), model.new_int_var(0, most**2, "")
            model.add_multiplication_equality(square, [spare, spare])
            for crew, chosen in flow.crews(place):
                counts = np.minimum(own / crew**2, 2**60 / line.tasks).astype(np.int64).tolist()
                needed = sum(count * flag for count, flag in zip(counts, flags, strict=True))
                model.add(parts * square >= needed).only_enforce_if(chosen)


@rule(
    binds=lambda line: np.isfinite(line.sure_limit),
    breaches=_unsure_loads,
    walk=[
        ByPlace(
            lambda line, _: Margins(line.safety, float(with_margin(line.sure_limit))),
            _past_the_limit,
            reads=Reads.SPREAD,
        )
    ],
    exact=_exact,
)
def confidence(run: Operation) -> Floats:
    """Each load, with its margin of safety, past the takt."""
    return _unsure(run).sum(axis=(0, 2))


class Chances(NamedTuple):
    """The data of the overrun risk's term."""

    takt: float
    """0 if it is the plan's own."""
    shares: Floats
    margin: Floats
    """`(models, places)`: the time in hand, in deviations, for which `chance` was last worked out."""
    chance: Floats


def _chances(line: PacedTables, stations: int) -> Chances:
    shape = (line.models, stations)
    return Chances(
        float(line.instance.takt or 0), line.demand / line.units, np.zeros(shape), np.full(shape, 0.5)
    )


@inline
def _risk(chances: Chances, walk: Walk) -> tuple[float, float]:
    takt, risk = chances.takt or highest_level(walk, NEED, 0.0)[0], 0.0
    for model in range(len(chances.shares)):
        in_time = 1.0
        for place in range(len(walk.load)):
            spare, spread = takt - walk.load[place, model], walk.spread[place, model]
            margin = spare / spread if spread else np.inf if spare >= -TOLERANCE * takt else -np.inf
            if margin != chances.margin[model, place]:
                chances.margin[model, place], chances.chance[model, place] = (
                    margin,
                    erfc(-margin / sqrt(2.0)) / 2,
                )
                walk.tally[CLOCK] += 15
            in_time *= chances.chance[model, place]
        risk += chances.shares[model] * (1 - in_time)
    return risk, 0.0


@objective(
    "the chance that a unit overruns the takt somewhere",
    unit="probability",
    depends=Depends.BALANCE,
    needs=Need(
        "a takt, and the deviations of the task times",
        lambda line: line.has_deviations and bool(line.instance.takt or line.instance.finds_takt),
    ),
    # Along a front, risks differ by orders of magnitude.
    walk=[
        ByLine(
            _chances,
            _risk,
            lambda line, places: 2 * places * line.models,
            reads=Reads.SPREAD | Reads.MEMBERS,
            step=0.3,
            relative=0.3,
            suits=has_own_crews,
        )
    ],
)
def overrun_risk(run: Operation) -> Floats:
    """By demand, each model's chance of passing its time at one station or more."""
    in_time = chances_in_time(run).prod(axis=2)
    return without_noise(
        np.einsum("m,mp->p", run.line.demand / run.line.units, 1 - in_time), _NO_RISK / TOLERANCE
    )


def chances_in_time(run: Operation) -> Floats:
    """`(models, plans, stations)`: the chance that the model is finished within its operator's time."""
    from scipy.special import ndtr

    takt, varies = run.takt[:, None], run.spread > 0
    margin = (run.crew * takt - run.full_load) / np.where(varies, run.spread, 1.0)
    return np.where(varies, ndtr(margin), excess(run.load, takt) == 0)
