import pytest

import islands
from evaluation.kinds import parse_instance
from islands.storage import write_result
from tests.command_line import mmal

DAY = {
    "kind": "paced",
    "name": "day",
    "objectives": ["lateness"],
    "cyclic": False,
    "models": [{"name": "A", "demand": 2}],
    "orders": [{"name": "soon", "model": "A", "due": 1}, {"name": "later", "model": "A", "due": 2}],
}


@pytest.mark.parametrize(("orders", "lateness"), [(["soon", "later"], 0), (["later", "soon"], 1)])
def test_a_plan_keeps_the_orders_that_it_names(orders, lateness, tmp_path):
    write_result(tmp_path, parse_instance(DAY), [{"orders": orders}], method="edit")
    run = islands.load_run(tmp_path)
    assert run.values.tolist() == [[lateness]]
    assert run.launch_list()["order"].to_pylist() == orders
    assert mmal("export", tmp_path, "--format", "json").json()[0]["plan"]["orders"] == orders
    assert mmal("export", tmp_path, "--format", "csv").out.count("soon") == 1
