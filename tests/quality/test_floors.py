import numpy as np
import pytest

from tests.quality.families import FAMILIES, searched

FLOORS = {
    "line": [105, 248, 1350],
    "integrated": [5, 1440, 137],
    "cost": [330, 295],
    "stoppage": [14_400, 4273],
    "day": [620],
    "plant": [260, 116.9, 17_000],
    "orders": [200, 0, 16, 0],
    "takt": [20, 0.85],
    "u": [18, 0.4],
    "two-sided": [81.8, 2],
    "parallel": [24, 5],
    "varying": [11, 810],
    "combined": [13, 7, 2],
    "rebalancing": [17, 17],
}
"""Each end of the front is no worse. They lie a little above the worst of four seeds."""


@pytest.mark.parametrize("family", FAMILIES)
def test_a_short_search_keeps_its_quality(family):
    ends = searched(FAMILIES[family]()).min(axis=0)
    assert (ends <= np.array(FLOORS[family])).all(), ends
