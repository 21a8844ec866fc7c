import re
from pathlib import Path

import pytest

from evaluation.errors import InputError
from evaluation.records import parse
from islands.algorithms.parameters import ALGORITHMS, PRESETS, REPLACEMENTS, AlgorithmParams
from islands.algorithms.replacement import POLICIES
from islands.island import CLASSES


def test_every_name_has_its_code():
    assert ALGORITHMS == tuple(CLASSES) == tuple(AlgorithmParams.model_fields)
    assert tuple(POLICIES) == REPLACEMENTS


@pytest.mark.parametrize("preset", PRESETS)
def test_only_the_default_constructs_and_polishes(preset):
    for _, params in parse(AlgorithmParams, PRESETS[preset]):
        assert params.heuristics == (params.polish.moves > 0) == (preset == "default")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"nsga2": {"population": 1}}, "nsga2.population: should be greater than or equal to 2"),
        ({"nsga2": {"population": 10**6}}, "nsga2.population: should be less than or equal to 10000"),
        ({"ga": {"mutation": 15}}, "ga.mutation: should be less than or equal to 1"),
        ({"ga": {"mutaton": 0.1}}, "did you mean 'mutation'"),
        ({"ga": {"selection": "rank"}}, "ga.selection: should be 'roulette' or 'tournament'"),
        ({"pso": {"weights": {"overload": 0}}}, "pso.weights: at least one weight must be above 0"),
        (
            {"pso": {"weights": {"overload": -1}}},
            "pso.weights.overload: should be greater than or equal to 0",
        ),
        ({"mopso": {"inertia": float("nan")}}, "mopso.inertia: should be a finite number"),
        ({"moaco": {"evaporation": 0}}, "moaco.evaporation: should be greater than 0"),
    ],
)
def test_bad_values_name_their_field(overrides, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse(AlgorithmParams, overrides)


def test_a_weight_must_name_an_objective_of_the_run():
    params = parse(AlgorithmParams, {"ga": {"weights": {"overlod": 1}}})
    params.check_fit(["nsga2"], ["overload"], 75)
    with pytest.raises(InputError, match=r"algorithms\.ga\.weights: .* did you mean 'overload'"):
        params.check_fit(["nsga2", "ga"], ["overload"], 75)


def test_a_population_too_large_for_memory_is_refused():
    params = parse(AlgorithmParams, {"mopso": {"population": 10_000}})
    with pytest.raises(InputError, match=r"algorithms\.mopso\.population: .* past the limit"):
        params.check_fit(["mopso"], ["overload"], 18_000)


def test_the_manual_names_every_parameter_and_preset():
    manual = (Path(__file__).parents[3] / "docs/algorithms.md").read_text(encoding="utf-8")
    names = {name for _, params in AlgorithmParams() for name in type(params).model_fields} | set(PRESETS)
    assert [name for name in names if f"`{name}`" not in manual] == []
