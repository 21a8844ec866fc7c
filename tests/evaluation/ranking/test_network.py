import numpy as np
import pytest

from evaluation.errors import InputError
from evaluation.ranking.judgements import Judgements, network_of
from evaluation.ranking.network import limit_of, prioritise
from evaluation.records import parse

BY_CRITERION = [
    {"regarding": "profit", "judgements": {"sales": [["A", "B", 2]], "planning": [["B", "A", "1/8"]]}},
    {"regarding": "fit", "scores": {"A": 1, "B": 3}},
]
GOAL = {"regarding": "goal", "scores": {"profit": 3, "fit": 1}}
FEEDBACK = [
    {"regarding": "A", "scores": {"profit": 1, "fit": 1}},
    {"regarding": "B", "scores": {"profit": 1, "fit": 3}},
]


def network(*comparisons, **fields):
    study = {
        "orders": ["A", "B"],
        "criteria": {"main": {"profit": "", "fit": ""}},
        "comparisons": comparisons,
    }
    return network_of(parse(Judgements, study | fields))


def test_a_hierarchy_is_a_weighted_sum():
    found = prioritise(network(GOAL, *BY_CRITERION))
    assert found.orders["A"] == pytest.approx(0.75 * 0.8 + 0.25 * 0.25)
    assert not found.cyclic


def test_feedback_between_two_clusters_cycles_and_is_averaged():
    found = prioritise(network(*BY_CRITERION, *FEEDBACK))
    # From A, two steps lead to A with 0.525; from B, with 0.3875.
    assert found.orders["A"] == pytest.approx(0.3875 / (0.3875 + 0.475))
    assert list(found.orders) == ["B", "A"]
    assert found.cyclic
    assert found.limit["A"] + found.limit["B"] == pytest.approx(0.5)


def test_dependence_between_criteria_takes_its_cluster_weight():
    inner = {"regarding": "profit", "scores": {"fit": 1}}
    clusters = {"regarding": "main", "judgements": {"sales": [["orders", "main", 4]]}}
    found = prioritise(network(GOAL, inner, clusters, *BY_CRITERION))
    assert found.orders["A"] == pytest.approx(0.75 * (0.8 * 0.8 + 0.2 * 0.25) + 0.25 * 0.25)


def test_the_limit_of_a_long_cycle_is_the_mean_of_its_powers():
    assert limit_of(np.roll(np.eye(7), 1, axis=0)) == pytest.approx(np.full((7, 7), 1 / 7))


def test_every_matrix_and_the_groups_is_checked():
    checked = network(GOAL, *BY_CRITERION).matrices
    assert [each.decision_maker for each in checked] == ["sales", "planning", None]


def test_what_has_no_effect_is_noted():
    assert "fade out" in network(GOAL, *BY_CRITERION, *FEEDBACK).notes[0]
    assert "'fit' is given no weight" in network({"regarding": "goal", "scores": {"profit": 1}}).notes[0]


def judged(*entries):
    return {"regarding": "goal", "judgements": {"sales": entries}}


@pytest.mark.parametrize(
    ("comparisons", "message"),
    [
        (BY_CRITERION, r"depends on which node one starts from \(profit, fit\)"),
        ([GOAL, BY_CRITERION[0]], "'fit' is given weight, but nothing"),
        ([*BY_CRITERION, FEEDBACK[0]], "order 'B', so it would absorb"),
        ([GOAL, GOAL], r"comparisons\[1\]: comparisons\[0\] already compares"),
        ([{"regarding": "profit", "scores": {"A": 1}}], "leaves out order 'B'"),
        ([{"regarding": "proft", "scores": {"A": 1}}], "did you mean 'profit'"),
        ([{"regarding": "goal"}], "either judgements or scores"),
        ([{"regarding": "goal", "scores": {"fit": 0}}], "above 0"),
        ([{"regarding": "main", "scores": {"main": 1}}, *BY_CRITERION], "leaves out cluster 'orders'"),
        ([judged(["profit", "A", 2])], "different clusters"),
        ([judged(["profit", "profit", 1])], "compared with itself"),
        ([judged(["profit", "fit", 2], ["fit", "profit", 2])], r"sales\[1\]: .* compared twice"),
        ([judged(["profit", "fit"])], r"should be \[first, second, ratio\]"),
        *[
            ([judged(["profit", "fit", bad])], "ratio should lie")
            for bad in (0, -3, "1/0", True, "1e999999999")
        ],
        (
            [
                GOAL,
                {"regarding": "profit", "scores": {"fit": 1}},
                {"regarding": "fit", "scores": {"profit": 1}},
            ],
            "all weight ends among profit, fit",
        ),
    ],
)
def test_faults_are_named(comparisons, message):
    with pytest.raises(InputError, match=message):
        prioritise(network(*comparisons))


def test_judgements_must_link_all_items():
    split = {"regarding": "fit", "judgements": {"sales": [["A", "B", 2], ["C", "D", 2]]}}
    with pytest.raises(InputError, match="no chain of judgements links 'A' to 'C'"):
        network(split, orders=list("ABCD"))


def test_a_name_means_one_thing():
    with pytest.raises(InputError, match="'fit' already names"):
        network(GOAL, orders=["fit"])
