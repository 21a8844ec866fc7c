"""Which node of a cluster each island belongs on."""

from collections import Counter
from collections.abc import Mapping


def emptiest(cores: Mapping[str, float], homes: Mapping[int, str]) -> str:
    """The node with the fewest islands per CPU once it has one more. `homes` is each island's node."""
    placed = Counter(homes.values())
    return min(cores, key=lambda node: (placed[node] + 1) / cores[node])


def crowded_out(cores: Mapping[str, float], homes: Mapping[int, str]) -> set[int]:
    """The fewest islands to move so that the nodes are loaded evenly, as after a node has joined."""
    planned = {island: node for island, node in homes.items() if node in cores}
    moving = set()
    while planned:
        placed, target = Counter(planned.values()), emptiest(cores, planned)
        island = max(planned, key=lambda island: placed[planned[island]] / cores[planned[island]])
        load = placed[planned[island]] / cores[planned[island]]
        if load <= max(1, (placed[target] + 1) / cores[target]):
            break
        planned[island] = target
        moving.add(island)
    return moving
