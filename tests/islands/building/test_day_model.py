"""A day of orders built in code, or from a table."""

import pytest

import islands
from evaluation.errors import InputError
from evaluation.exact.solve import solve_exact
from evaluation.paced import generate
from evaluation.paced.line import PacedLine
from evaluation.paced.spacing import unmet_rules
from tests.days import described


def test_orders_need_no_models_or_stations_and_read_as_a_table_does():
    day = islands.Model("day", batch_limit=2)
    day.add_order(11, "A", colour="red", options="roof", due=1)
    day.add_order(12, "A", colour="red")
    day.add_order(13, "B", colour="blue", options=["roof"])
    day.add_previous("B", colour="blue")
    day.add_spacing("roof", 1, 2)
    orders = {"Order": [11, 12, 13], "Model": list("AAB"), "Colour": ["red", "red", "blue"]}
    orders |= {"roof": [True, False, True], "Due": [1, None, None]}
    before = {"Previous": {"Model": ["B"], "Colour": ["blue"], "roof": [False]}}
    read = islands.from_table(orders, before, name="day", spacing=["roof=1/2"], batch_limit=2).instance
    assert day.instance() == read
    assert solve_exact(read, method="enumerate").values.tolist() == [[0, 0, 2], [0, 2, 1], [1, 1, 1]]


def test_an_order_has_its_models_times_and_what_it_does_not_replace():
    day = islands.Model(launch_interval=10)
    day.add_stations(2)
    day.add_model("A", station_times=[8, 12], options=["roof"], colour="red")
    day.add_model("B", station_times=[11, 9])
    day.add_order(1, "A")
    day.add_order(2, "A", colour="blue")
    instance = day.instance()
    assert described(instance) == [("1", "A", "red", ["roof"], None), ("2", "A", "blue", ["roof"], None)]
    assert instance.station_times == [[8, 12], [8, 12]]
    day.add_order(3, "C")
    with pytest.raises(InputError, match=r"order '3': .*unknown model 'C'"):
        day.instance()


@pytest.mark.parametrize(("products", "models"), [(1, 1), (40, 2), (1500, 100)])
def test_generated_days_have_their_size_and_large_ones_have_room_for_every_option(products, models):
    instance = generate(products, models=models, style="orders", seed=products)
    assert len(instance.orders) == products and len({model.family for model in instance.models}) <= models
    assert products < 1000 or (not unmet_rules(PacedLine(instance)) and len(instance.models) > 1000)
