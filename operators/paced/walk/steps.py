"""The change in each objective that counts as usual in one move. It sets a walk's temperature at heat 1."""

import numpy as np

from evaluation.arrays import Floats
from evaluation.paced.terms.forms import ByPair, BySequence
from operators.paced.columns import Columns
from operators.paced.keys import Keys
from operators.paced.layout import Layout
from operators.paced.tuning import TUNING
from operators.paced.variation import mutate
from operators.sequences import swap_in_sequences


def move_steps(layout: Layout, columns: Columns) -> tuple[Floats, Floats]:
    """`(objectives,)` each: for a move on the sequence, and on the balance. A term may state its own."""
    forms = list(columns.objectives.values())
    is_sampled = any(form.step is None for form in forms)
    steps = _sampled_steps(layout) if is_sampled else np.zeros((2, len(forms)))
    for objective, form in enumerate(forms):
        if form.step is not None:
            steps[:, objective] = (
                (form.step, 0.0) if isinstance(form, ByPair | BySequence) else (0.0, form.step)
            )
    return steps[0], steps[1]


def _sampled_steps(layout: Layout) -> Floats:
    """The mean change in each objective from swapping two near units, and from mutating the balance once."""
    line, rng, keys = layout.line, np.random.default_rng(0), Keys(layout)
    cells = line.units * max(line.stations, 1) + line.models * line.tasks * line.sides
    samples = int(np.clip(TUNING.step_cells // cells, 8, TUNING.step_samples))
    plans = keys.decode(rng.random((samples // 8, len(keys.levels))))
    if "rate_variation" in line.instance.objectives:  # Far from level, any move changes it hugely.
        plans[:, : line.units] = layout.level_sequence
    source = np.arange(samples) % len(plans)
    swapped, rows = plans[source], np.arange(samples)[:, None]
    near = rng.integers(line.units, size=rows.shape) + np.arange(min(TUNING.step_reach, line.units))
    near = np.sort(near % line.units, axis=1)
    swapped[rows, near] = swap_in_sequences(swapped[rows, near], rng)
    mutated = mutate(layout, plans[source], rng) if line.tasks else plans[:0]
    mutated[:, : line.units] = plans[source[: len(mutated)], : line.units]

    values = line.score(layout.split(np.concatenate([plans, swapped, mutated])), line.instance.objectives)[0]
    steps = []
    for genes, first in ((swapped, len(plans)), (mutated, len(plans) + samples)):
        changed = np.flatnonzero((genes != plans[source[: len(genes)]]).any(axis=1))
        before = values[source[changed]]
        change = np.abs(values[first + changed] - before)
        change[change < 1e-9 * np.abs(before)] = 0.0
        steps.append(change.sum(axis=0) / max(1, len(changed)))
    # With more units, or more tasks to a station, a good plan has finer moves than a random one shows.
    per_station = line.tasks / line.stations if line.balances == 1 and not line.is_open else 1.0
    fine_sequence = np.clip((30 / line.units) ** 0.5, 0.3, 1.0)
    fine_balance = np.clip((6 / max(per_station, 1.0)) ** 2.5, 0.2, 1.0)
    return np.array([steps[0] * fine_sequence, steps[1] * fine_balance])
