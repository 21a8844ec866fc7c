"""What each objective and constraint declares is true."""

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.kinds import KINDS, line_for, objectives_of, parse_instance
from evaluation.objectives import Depends
from evaluation.paced import constraints
from evaluation.paced.floor.objectives import FLOOR_OBJECTIVES
from evaluation.paced.objectives import OBJECTIVES
from evaluation.paced.operation import Operation
from operators.space import space_for
from tests.command_line import mmal
from tests.days import random_day
from tests.paced_lines import random_paced
from tests.quick_runs import hand_line


def changes(instance, seed):
    """For each objective and constraint of a line: what it declares, and what changes it."""
    space, rng = space_for(instance), np.random.default_rng(seed)
    line = space.line
    plans, others = (space.layout.split(space.decode(rng.random((6, len(space.key_levels))))) for _ in "ab")
    altered = {
        Depends.BALANCE: others._replace(sequence=plans.sequence),
        Depends.SEQUENCE: plans._replace(sequence=others.sequence),
        Depends.POSITIONS: plans._replace(sequence=np.roll(plans.sequence, 1, axis=1)),
    }
    terms = {name: (OBJECTIVES[name], OBJECTIVES.about(name).depends) for name in line.applicable}
    terms |= {at: each[1:] for at, each in enumerate(constraints.CONSTRAINTS) if each.applies(line)}
    for name, (score, declared) in terms.items():
        before = score(Operation(line, plans))
        for part, batch in altered.items():
            if not np.allclose(score(Operation(line, batch)), before):
                yield name, declared, part


def test_a_value_changes_with_the_parts_it_declares_and_no_others():
    seen = dict.fromkeys(OBJECTIVES, Depends(0))
    for seed in range(60):
        for name, declared, part in changes(random_paced(seed, cyclic=True), seed):
            assert part in declared, name
            seen[name] = seen.get(name, part) | part
    for seed in range(30):
        day = random_day(seed)
        for name, declared, part in changes(day, seed):
            if day.cyclic or name == "moved_orders":
                assert part in declared, name
                seen[name] = seen.get(name, part) | part
    assert all(
        seen[name] == OBJECTIVES.about(name).depends for name in OBJECTIVES.keys() - FLOOR_OBJECTIVES.keys()
    )


def test_cp_sat_fixes_no_first_unit_under_a_constraint_on_positions(monkeypatch):
    from evaluation.exact.paced.flow import FlowModel

    models = [{"name": "rare", "demand": 1}, {"name": "common", "demand": 2}]
    table = [[0, 1], [1, 0]]
    fields = {"tasks": [], "station_times": [[1, 1]] * 2, "changeover": [table] * 2}
    instance = parse_instance(hand_line(models=models, objectives=["changeover"], **fields))
    fixed = []
    monkeypatch.setattr(FlowModel, "fix_rotation", lambda flow: fixed.append(True))
    assert solve_exact(instance, method="cp-sat").status == "optimal" and fixed == [True]

    rule = constraints.Constraint(lambda line: True, lambda run: np.zeros(run.count), Depends.POSITIONS)
    monkeypatch.setattr(constraints, "CONSTRAINTS", [*constraints.CONSTRAINTS, rule])
    assert Depends.POSITIONS in line_for(instance).depends
    assert solve_exact(instance, method="cp-sat").status == "optimal" and fixed == [True]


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
