import json

import pytest

from evaluation.kinds import line_for, parse_instance


@pytest.mark.parametrize("kind", ["express", "two-sided"])
def test_every_row_matches_the_independent_scorer(reference, kind):
    cases = json.loads((reference / "cases/scores.json").read_text())
    rows = [case for case in cases if case["instance"].startswith(kind)]
    assert len(rows) >= 6
    for case in rows:
        instance = parse_instance(json.loads((reference / "instances" / case["instance"]).read_text()))
        assessment = line_for(instance).assess(case["plan"])
        assert assessment.feasible
        assert assessment.objectives == pytest.approx(case["objectives"], rel=1e-9, abs=1e-9)
