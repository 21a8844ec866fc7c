"""Earliest positions and colours that must not follow each other, against every sequence of small days."""

from itertools import permutations

import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.launch_list import with_orders
from evaluation.paced.launch_starts import rule_keeping_sequence
from evaluation.paced.terms.term import TERMS
from operators.space import space_for
from tests.operators.paced.test_sequence_terms import assert_walks_agree
from tests.plain_scorer import PlainScore


def day(colours, objectives=("colour_changes",), **fields):
    """An order for each letter, of a model whose name and colour are that letter."""
    given = {field: fields.pop(field, {}) for field in ("due", "earliest")}
    names = dict.fromkeys([*colours, *fields.get("previous", ())])
    return {
        "kind": "paced",
        "name": "day",
        "cyclic": False,
        "objectives": list(objectives),
        "models": [{"name": name, "colour": name, "demand": colours.count(name)} for name in names],
        "orders": [
            {"name": f"o{at}", "model": name} | {field: by[at] for field, by in given.items() if at in by}
            for at, name in enumerate(colours)
        ],
    } | fields


def drawn(seed, units, bans=2):
    rng = np.random.default_rng(seed)
    some = {
        field: {at: int(rng.integers(1, most + 1)) for at in range(units) if rng.random() < 0.5}
        for field, most in (("due", units), ("earliest", units * 3 // 4))
    }
    fields = {"never_after": rng.choice(list("abc"), (bans, 2)).tolist(), "cyclic": seed % 4 == 0}
    if seed % 4 == 1:
        fields["previous"] = ["a"]
    if seed % 3 == 0:
        fields["batch_limit"] = 2 + units // 8
    return day("".join(rng.choice(list("abc"), units)), ["lateness", "colour_changes"], **some, **fields)


def test_a_waiting_order_lets_a_later_one_pass():
    line = line_for(parse_instance(day("aaa", ["lateness"], due={0: 2, 1: 3}, earliest={0: 2})))
    assert with_orders(line, {"sequence": list("aaa")})["orders"] == ["o1", "o0", "o2"]
    assert line.assess({"orders": ["o2", "o1", "o0"]}).objectives["lateness"] == 1
    early = line.assess({"orders": ["o0", "o1", "o2"]})
    assert early.violations == ["order o0 is at position 1, but its earliest is position 2"]


def test_colours_match_in_any_case_and_the_last_unit_launched_counts():
    line = line_for(parse_instance(day("ab", never_after=[["C", "A"], ["c", "z"]], previous=["c"])))
    assert line.assess({"sequence": list("ab")}).violations == ["position 1 is a, which must never follow c"]
    assert line.assess({"sequence": list("ba")}).feasible
    assert line.day.absent_colours == ["z"]


def test_frozen_colours_are_accepted():
    data = day("abb", never_after=[["a", "b"]], reference=["o0", "o1", "o2"], frozen=2)
    assert line_for(parse_instance(data)).assess({"sequence": list("abb")}).feasible


def test_small_days_against_every_order_of_their_orders():
    """Refusals are sound, each sequence gets its best assignment, and the bound and the start hold."""
    refused = solvable = started = 0
    for seed in range(120):
        data = drawn(seed, 5, bans=1 + seed % 3)
        best = {}
        for orders in permutations(data["orders"]):
            if all(order.get("earliest", 1) <= at for at, order in enumerate(orders, 1)):
                late = sum(max(0, at - order.get("due", at)) for at, order in enumerate(orders, 1))
                sequence = tuple(order["model"] for order in orders)
                best[sequence] = min(late, best.get(sequence, late))
        best = {
            each: late for each, late in best.items() if not PlainScore(data, {"sequence": [*each]}).breaches
        }
        try:
            line = line_for(parse_instance(data))
        except InputError:
            refused += 1
            assert not best, seed
            continue
        every = sorted(set(permutations(order["model"] for order in data["orders"])))
        values, violation = line.score(
            line.read_plans([{"sequence": [*each]} for each in every]), ["lateness"]
        )
        assert {each: values[at, 0] for at, each in enumerate(every) if not violation[at]} == best, seed
        if best:
            solvable += 1
            assert TERMS["lateness"].bound(line) <= min(best.values()), seed
            started += tuple(line.model_names[model] for model in rule_keeping_sequence(line)) in best
    assert refused > 10
    assert started == solvable > 50


@pytest.mark.parametrize("seed", range(12))
def test_walks_follow_the_orders_that_pass_each_other(seed):
    data = drawn(seed, 60, bans=1)
    data["never_after"] = [["a", "b"], ["c", "a"]]
    if not data["cyclic"]:
        data |= {"reference": [f"o{at}" for at in range(60)], "objectives": ["lateness", "moved_orders"]}
    space = space_for(parse_instance(data))
    assert not space.line.day.keeps_turns
    _, stops = assert_walks_agree(space, np.random.default_rng(seed), moves=20_000)
    assert not space.score(stops).violation.any()


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 10])
def test_cp_sat_finds_the_front_that_enumeration_does(seed):
    data = drawn(seed, 7, bans=1)
    if not data["cyclic"]:
        data |= {"reference": [f"o{at}" for at in range(7)], "objectives": ["lateness", "moved_orders"]}
    proved, listed = (solve_exact(parse_instance(data), 60, method=way) for way in ("cp-sat", "enumerate"))
    assert sorted(proved.values.tolist()) == sorted(listed.values.tolist()) != []


def test_a_large_batch_gets_the_same_orders_as_single_plans():
    line, rng = line_for(parse_instance(drawn(2, 200, bans=0))), np.random.default_rng(0)
    sequences = rng.permuted(np.tile(line.day.order_model, (40, 1)), axis=1)
    alone = [line.day.orders_of(each[None])[0] for each in sequences]
    np.testing.assert_array_equal(line.day.orders_of(sequences), alone)


PINNED = {"start": [{"sequence": list("abc")}], "pinned": {"positions": [1, 2]}}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (day("ab", earliest={1: 5}), "order o1 may not start before position 5, but the last position is 2"),
        (day("abc", earliest={0: 3, 2: 3}), r"2 orders \(o0, o2\) may not start before position 3"),
        (
            day("ab", earliest={0: 2}, reference=["o0"], frozen=1),
            "frozen at position 1, but its earliest is position 2",
        ),
        (day("abc", earliest={1: 3}, **PINNED), "position 2 is pinned to model b, which has no order left"),
        (day("abc", never_after=[["a", "b"]], **PINNED), "pinned to b, which must never follow the a"),
        (day("aaab", never_after=[["a", "a"]]), "a has 3 units in at least 3 batches"),
        (day("ab", never_after=[["a", "b"], ["b", "a"]]), "leads from a to b, or back"),
        (day("abcd", never_after=[[a, b] for a in "ab" for b in "cd"], cyclic=True), "as a cycle must"),
        (
            day("abcd", never_after=[[a, b] for a in "abz" for b in "cd"], previous=["z"]),
            "from z, which is on the line, to c",
        ),
    ],
)
def test_contradictions_are_named_before_any_search(data, message):
    with pytest.raises(InputError, match=message):
        parse_instance(data)


def test_the_start_for_lateness_keeps_the_colour_rule_and_stays_near_the_due_order():
    colours = "".join(np.random.default_rng(0).choice(list("abcd"), 400))
    data = day(colours, ["lateness"], due={at: at + 12 for at in range(400)}, never_after=[["a", "b"]])
    line = line_for(parse_instance(data))
    judged = line.assess({"sequence": [line.model_names[model] for model in TERMS["lateness"].start(line)]})
    assert (judged.violations, judged.objectives["lateness"]) == ([], 0)


def test_a_ring_of_colours_with_a_batch_limit_gets_a_feasible_start():
    ring = [[first, second] for first in "abcd" for second in "abcd" if first + second not in "aabbccdda"]
    line = line_for(parse_instance(day("a" * 40 + "bc" * 9 + "d" * 20, never_after=ring, batch_limit=5)))
    assert line.assess(
        {"sequence": [line.model_names[model] for model in rule_keeping_sequence(line)]}
    ).feasible
