"""One island: an algorithm, its random stream, and a step of one epoch."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import PCG64, Generator, SeedSequence

from evaluation.errors import InputError, unknown
from islands.algorithms.algorithm import Algorithm
from islands.algorithms.ga import Ga
from islands.algorithms.ma import Ma
from islands.algorithms.moaco import Moaco
from islands.algorithms.mopso import Mopso
from islands.algorithms.nsga2 import Nsga2
from islands.algorithms.parameters import OWN, AlgorithmParams
from islands.algorithms.polish import PolishParams
from islands.algorithms.pso import Pso
from islands.algorithms.replacement import POLICIES, admit
from islands.algorithms.search import Search
from operators.population import Population, State
from operators.space import Space

CLASSES: dict[str, Callable[[Search, Any], Algorithm]] = {
    "nsga2": Nsga2,
    "mopso": Mopso,
    "ga": Ga,
    "ma": Ma,
    "moaco": Moaco,
    "pso": Pso,
}

OVERHEAD_PLANS = 100
"""The fixed cost of a generation, in plans of a 30 x 45 paced line."""


class Report(NamedTuple):
    """What an island has to show for an epoch."""

    found: Population
    """This epoch's additions to the island's front, without the migrants."""
    evaluations: int
    bound: float


class Island:
    """Given the same seed and migrants, it gives the same reports, also across `state` and `restore`."""

    def __init__(
        self,
        space: Space,
        algorithm: str,
        params: AlgorithmParams,
        seed: SeedSequence,
        replacement: str = "worst",
        number: int = 0,
    ) -> None:
        params.check_fit([algorithm], space.objectives, space.width)
        if replacement not in POLICIES:
            raise InputError(unknown("replacement", replacement, POLICIES), "replacement")
        self.params = params.of(algorithm)
        self.replacement = replacement
        self.search = Search(space, Generator(PCG64(seed)), number)
        self.algorithm: Algorithm = (CLASSES.get(algorithm) or OWN[algorithm].kind)(self.search, self.params)
        self.epoch = 0

    def step(self, migrants: Population) -> Report:
        search, algorithm, params = self.search, self.algorithm, self.params
        evaluations = search.evaluations
        if not search.left:
            self.epoch += 1
            return Report(search.take_new(), 0, search.bound)
        if not self.epoch:
            seeds = search.seeds()[: params.population - 1]
            algorithm.start(seeds + search.random(params.population - len(seeds)))
        search.learn(migrants)
        algorithm.begin_epoch()
        admit(algorithm, migrants, params.immigrants, self.replacement)
        if params.heuristics:
            algorithm.absorb(search.construct())
        offspring = algorithm.members
        for _ in range(self._generations()):
            if search.left:
                offspring = algorithm.generation()
        if params.polish.moves and not search.at_bound:
            algorithm.absorb(search.polish(offspring, params.polish))
        self.epoch += 1
        return Report(search.take_new(), search.evaluations - evaluations, search.bound)

    def state(self) -> State:
        parts = {"search": self.search.state(), "algorithm": self.algorithm.state()}
        named = {f"{part}.{name}": array for part, state in parts.items() for name, array in state.items()}
        return named | {"epoch": np.array([self.epoch]), "random": _stream_words(self.search.rng)}

    def restore(self, state: State) -> None:
        self.search.restore(_part(state, "search."))
        self.algorithm.restore(_part(state, "algorithm."))
        self.epoch = int(state["epoch"][0])
        _set_stream(self.search.rng, state["random"])

    def _generations(self) -> int:
        """This epoch's generations. On huge plans an island that polishes has one only now and then."""
        params = self.params
        plan_cost = max(1.0, self.search.space.plan_cost)
        rate = (
            params.generations * (OVERHEAD_PLANS + params.batch) / (OVERHEAD_PLANS + params.batch * plan_cost)
        )
        if rate < 1 and params.polish.moves:
            return int((self.epoch + 1) % int(1 / rate) == 0)
        return max(1, round(rate))


def warm_up(space: Space, heuristics: bool = True, local_search: bool = True) -> None:
    """Run every kernel once, so that any compiling happens here and not in each island.

    The flags can leave out the two parts that take longest to compile.
    """
    brief = {"population": 2, "generations": 1, "crossover": 1.0, "mutation": 1.0, "polish": {"moves": 0}}
    params = AlgorithmParams.model_validate({"nsga2": brief | {"heuristics": heuristics}})
    island = Island(space, "nsga2", params, SeedSequence(0))
    found = island.step(island.algorithm.members).found
    island.search.polish(island.algorithm.members, PolishParams(moves=int(local_search)))
    island.search.learn(found)
    _ = space.lower_bound
    space.decode(space.encode(found.genes))


def _part(state: State, prefix: str) -> State:
    """Copies, since a kernel given a read-only array would be compiled a second time."""
    return {
        name.removeprefix(prefix): np.array(array) for name, array in state.items() if name.startswith(prefix)
    }


def _stream_words(rng: Generator) -> np.ndarray:
    stream = rng.bit_generator.state
    halves = [*divmod(stream["state"]["state"], 2**64), *divmod(stream["state"]["inc"], 2**64)]
    return np.array([*halves, stream["has_uint32"], stream["uinteger"]], np.uint64)


def _set_stream(rng: Generator, words: np.ndarray) -> None:
    state_high, state_low, increment_high, increment_low, has_spare, spare = words.tolist()
    rng.bit_generator.state = {
        "bit_generator": "PCG64",
        "state": {"state": state_high << 64 | state_low, "inc": increment_high << 64 | increment_low},
        "has_uint32": has_spare,
        "uinteger": spare,
    }
