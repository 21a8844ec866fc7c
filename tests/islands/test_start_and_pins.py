import numpy as np
import pytest

import islands
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from tests.quick_runs import QUICK, TODAY, example, hand_line, random_run

BRIEF = {"settings": QUICK, "backend": "inline"}
HAND = parse_instance(hand_line())
START = TODAY | {"sequence": ["M"]}


@pytest.mark.parametrize("start", [START, [START], (START,)])
def test_the_keywords_set_the_fields_and_leave_today_alone(start, tmp_path):
    pinned = {"tasks": ("a",), "positions": np.array([1])}
    islands.solve(HAND, start=start, pinned=pinned, epochs=1, out=tmp_path, **BRIEF)
    fields = {"start": [START], "pinned": {"tasks": ["a"], "positions": [1]}}
    assert islands.load_run(tmp_path).instance.to_json() == HAND.to_json() | fields


@pytest.mark.parametrize("begin", [islands.solve, islands.Search])
@pytest.mark.parametrize("name", ["express-45x8", "two-sided-30x6"])
@pytest.mark.parametrize("keyword", ["start", "pinned"])
def test_other_kinds_of_line_refuse_them(begin, name, keyword):
    with pytest.raises(InputError, match=f"{keyword}: applies to paced lines only"):
        begin(name, **{keyword: {}})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"start": {"balance": [["a", "b", "c"], ["zz"]]}}, "unknown task 'zz'"),
        ({"start": TODAY, "pinned": {"tasks": ["zz"]}}, "unknown task 'zz'"),
        ({"start": TODAY, "pinned": {"task": ["a"]}}, "unknown key 'task'"),
        ({"start": TODAY, "pinned": {"positions": [1]}}, "the start plan has no position 1"),
        ({"start": "plan.json"}, "start: should be a valid list"),
    ],
)
def test_a_mistake_is_named(given, message):
    with pytest.raises(InputError, match=message):
        islands.Search(HAND, **given)


def test_a_search_is_no_worse_than_the_plans_it_starts_from():
    good = islands.solve("line-30x45", epochs=8, seed=5, **BRIEF)
    with islands.Search("line-30x45", start=good.plans[:3], **BRIEF) as search:
        values = search.step().values
    assert (values[:, None] <= good.values[:3] + 1e-6).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize(("pinned", "cycle"), [({"tasks": ["a", "c"]}, 11), ({"stations": ["S2"]}, 15)])
def test_pinned_tasks_and_stations_stay(pinned, cycle):
    run = islands.solve(HAND, start=TODAY, pinned=pinned, epochs=3, **BRIEF)
    assert run.values.tolist() == [[cycle]] and {"a", "c"} <= set(run.plans[0]["balance"][0])


def test_pinned_positions_keep_their_models():
    line = example("line-30x45")
    (start,) = random_run(line, 1).plans
    assert line_for(line).assess(start).feasible
    run = islands.solve(line, start=start, pinned={"positions": range(1, 11)}, epochs=2, **BRIEF)
    assert {tuple(plan["sequence"][:10]) for plan in run.plans} == {tuple(start["sequence"][:10])}
