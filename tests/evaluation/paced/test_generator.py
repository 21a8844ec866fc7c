import pytest

from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.paced.generator import STYLES, generate


@pytest.mark.parametrize("style", STYLES)
def test_an_instance_has_the_sizes_asked_for_and_depends_on_its_seed_alone(style):
    sizes = {"products": 11, "tasks": 13, "stations": 4, "models": 3, "style": style}
    instance = generate(seed=1, **sizes)
    line = line_for(instance)
    products = {model.family or model.name for model in instance.models}
    assert (line.units, line.stations, len(products)) == (11, 4, 3)
    assert line.tasks == (0 if style in ("stoppage", "day", "orders") else 13)
    assert parse_instance(instance.to_json()) == instance == generate(seed=1, **sizes)
    assert instance.changed(name="same") != generate(seed=2, **sizes).changed(name="same")


@pytest.mark.parametrize("sizes", [{"products": 2, "models": 3}, {"tasks": 10**9}, {"stations": 0}])
def test_impossible_sizes_are_refused(sizes):
    with pytest.raises(InputError):
        generate(**sizes)
