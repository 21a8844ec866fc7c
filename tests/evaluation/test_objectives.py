"""What each objective and constraint declares is true."""

from random import Random

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.kinds import KINDS, line_for, objectives_of, parse_instance
from evaluation.objectives import Depends
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.terms.term import RULES, TERMS
from tests.combined_lines import applicable, random_line, random_plan
from tests.command_line import mmal


def changes(seed):
    """Each objective and rule of a line, with each part of a plan that changes it."""
    data, rng = random_line(seed, units=7), Random(seed)
    line = line_for(parse_instance(data | {"objectives": applicable(data)}))
    plans, others = (line.read_plans([random_plan(data, rng) for _ in range(4)]) for _ in "ab")
    altered = {
        Depends.BALANCE: others._replace(sequence=plans.sequence),
        Depends.SEQUENCE: plans._replace(sequence=others.sequence),
    }
    # With parallel operators, turning a cycle changes which units each of them takes.
    if (line.cyclic and not line.has_crews) or line.instance.reference:
        altered[Depends.POSITIONS] = plans._replace(sequence=np.roll(plans.sequence, 1, axis=1))
    terms = {name: OBJECTIVES[name] for name in line.applicable} | {
        rule.name: rule.amount for rule in line.rules
    }
    before, runs = line.operate(plans), {part: line.operate(batch) for part, batch in altered.items()}
    for name, score in terms.items():
        for part, run in runs.items():
            counts = (
                part != Depends.POSITIONS or line.cyclic or name in ("moved_orders", "max_moved", "frozen")
            )
            if counts and not np.allclose(score(run), score(before)):
                yield name, part


def test_a_value_changes_with_the_parts_it_declares_and_no_others():
    declared = {name: OBJECTIVES.about(name).depends for name in (*TERMS, "peak:shelf", "peak:strain")}
    declared |= {rule.name: rule.depends for rule in RULES}
    seen = dict.fromkeys(declared, Depends(0))
    for seed in range(120):
        for name, part in changes(seed):
            seen[name] |= part
    assert seen == declared


@pytest.mark.parametrize("kind", KINDS)
def test_the_help_lists_every_objective_with_its_meaning_and_unit(kind):
    known, listed = objectives_of(kind), mmal("objectives", "--kind", kind).out
    for name in known:
        about = known.about(name)
        assert about.meaning and about.unit and not known.is_own(name)
        assert f"\n{name} " in listed and about.meaning[:30] in listed


def test_a_built_in_objective_cannot_be_declared_again():
    with pytest.raises(InputError, match="overload is a built-in"):
        OBJECTIVES.declare(name="overload")(lambda run: run.count)
