import pytest

from islands.actors.placement import crowded_out


@pytest.mark.parametrize(
    ("cores", "homes", "moves"),
    [
        ({"a": 2, "b": 2, "c": 2}, "aaaaaa", 4),
        ({"a": 2, "b": 6}, "aaaaaaaa", 6),
        ({"a": 4, "b": 4}, "aaaa", 0),
        ({"a": 1, "b": 1}, "aab", 0),
        ({"b": 1}, "aab", 0),
        ({}, "a", 0),
    ],
)
def test_only_as_many_islands_move_as_evens_the_load(cores, homes, moves):
    assert len(crowded_out(cores, dict(enumerate(homes)))) == moves
