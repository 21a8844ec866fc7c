"""The limits on a place's load: the takt, and `max_load`."""

from collections.abc import Iterator

import numpy as np

from evaluation.arrays import Floats, excess, with_margin
from evaluation.line import Breach
from evaluation.paced.operation import Operation
from evaluation.paced.terms.forms import ByThreshold, Threshold, has_own_crews
from evaluation.paced.terms.term import at_place, rule


def too_much(run: Operation, place: int, name: str, limit: float) -> str:
    """The end of a sentence about a load that is past a limit for each operator."""
    crew = run.crew[0, place]
    return f"more than {f'{crew:.0f} times ' * bool(crew > 1)}{name} of {limit:.10g}"


def _long_loads(run: Operation) -> Iterator[Breach]:
    line, past = run.line, excess(run.load[:, 0], run.line.load_limit)
    name, cap = (
        ("max_load", "max_load") if line.load_limit == line.instance.max_load else ("takt", "the takt")
    )
    for model, place in np.argwhere(past).tolist():
        message = (
            f"model {line.model_names[model]} takes {run.full_load[model, 0, place]:.10g} at station"
            f" {line.place_names[place]}{', waiting included' * line.two_sided},"
            f" {too_much(run, place, cap, line.load_limit)}"
        )
        yield Breach(
            name, message, float(past[model, place]), model=line.model_names[model], **at_place(line, place)
        )


@rule(
    binds=lambda line: np.isfinite(line.load_limit),
    breaches=_long_loads,
    walk=[ByThreshold(lambda line, stations: Threshold(with_margin(line.load_limit)), suits=has_own_crews)],
    exact=lambda flow: flow.limit_loads(flow.line.load_limit),
)
def load_limit(run: Operation) -> Floats:
    """Each model's load past `max_load`, or past the takt where every model must keep it."""
    return excess(run.load, run.line.load_limit).sum(axis=0).sum(axis=1)


def _long_mixes(run: Operation) -> Iterator[Breach]:
    line, past = run.line, excess(run.mixed_load[0], run.line.mixed_limit)
    for place in np.flatnonzero(past).tolist():
        load = run.mixed_load[0, place] * run.crew[0, place]
        message = (
            f"station {line.place_names[place]} has a mixed load of {load:.10g},"
            f" {too_much(run, place, 'the takt', line.mixed_limit)}"
        )
        yield Breach("takt", message, float(past[place]), **at_place(line, place))


@rule(
    binds=lambda line: np.isfinite(line.mixed_limit),
    breaches=_long_mixes,
    walk=[ByThreshold(lambda line, stations: Threshold(with_margin(line.mixed_limit), of_mix=True))],
    exact=lambda flow: flow.limit_loads(flow.line.mixed_limit, of_mix=True),
)
def mixed_limit(run: Operation) -> Floats:
    """Mixed loads past the takt."""
    return excess(run.mixed_load, run.line.mixed_limit).sum(axis=1)
