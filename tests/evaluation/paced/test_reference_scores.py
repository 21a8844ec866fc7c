import json

import pytest

from evaluation.kinds import line_for, parse_instance


def test_every_paced_row_matches_the_independent_scorer(reference):
    checked = 0
    for case in json.loads((reference / "cases/scores.json").read_text()):
        data = json.loads((reference / "instances" / case["instance"]).read_text())
        if data["kind"] == "paced":
            assessment = line_for(parse_instance(data)).assess(case["plan"])
            assert assessment.objectives == pytest.approx(case["objectives"], rel=1e-9, abs=1e-9)
            checked += 1
    assert checked >= 8


def test_options_people_measures_and_tools_match_the_independent_scorer(reference):
    cases = json.loads((reference / "cases/line-scores.json").read_text())
    for case in cases:
        data = json.loads((reference / "instances" / case["instance"]).read_text())
        assessment = line_for(parse_instance(data)).assess(case["plan"])
        scores = {name: assessment.objectives[name] for name in case["objectives"]}
        assert scores == pytest.approx(case["objectives"], rel=1e-9, abs=1e-9)
        assert len(assessment.violations) == len(case["faults"])
    assert len(cases) >= 18
