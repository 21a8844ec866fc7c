"""Other optimizers on our instances, on two cores each.

pymoo and pygmo score by our batched evaluator, and are credited with the best of every plan they scored.
"""

import json
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.traces import CORES, Trace, union
from evaluation.arrays import Floats
from evaluation.errors import InputError
from evaluation.kinds import line_for, parse_instance
from evaluation.line import Instance
from operators.population import Genes
from operators.space import Space, space_for

POPULATION = 100
INFEASIBLE = 1e12
MIGRATION_INTERVAL = 100
"""In generations."""


@cache
def _space(instance_json: str) -> Space:
    space, rng = space_for(parse_instance(json.loads(instance_json))), np.random.default_rng(0)
    genes = space.decode(rng.random((2, len(space.key_levels))))
    space.score(space.mutate(space.crossover(genes, genes, rng), rng))  # Loading kernels is start-up.
    return space


class Evaluator:
    """Remembers the best values it scored. pygmo copies it between processes, so it holds no space."""

    def __init__(self, instance: Instance) -> None:
        self._instance_json = json.dumps(instance.to_json())
        self.keys, self.objectives = len(self.space.key_levels), len(self.space.objectives)
        self.evaluations = 0
        self._batches: list[Floats] = [np.empty((0, self.objectives))]

    @property
    def space(self) -> Space:
        return _space(self._instance_json)

    def score(self, genes: Genes) -> Floats:
        """Values `(plans, objectives)`. Infeasible plans come after all others, in order of violation."""
        scored = self.space.score(genes)
        feasible = scored.violation == 0
        self.evaluations += len(genes)
        self._batches.append(scored.values[feasible])
        if len(self._batches) > 50:
            self._batches = [self.front()]
        return np.where(feasible[:, None], scored.values, INFEASIBLE * (1 + scored.violation[:, None]))

    def score_keys(self, keys: Floats) -> Floats:
        return self.score(self.space.decode(np.clip(keys, 0, 1)))

    def front(self) -> Floats:
        return union(self._batches)

    # pygmo's interface to a problem.

    def get_bounds(self) -> tuple[Floats, Floats]:
        return np.zeros(self.keys), np.ones(self.keys)

    def get_nobj(self) -> int:
        return self.objectives

    def fitness(self, keys: Floats) -> Floats:
        return self.score_keys(keys[None])[0]

    def batch_fitness(self, keys: Floats) -> Floats:
        return self.score_keys(keys.reshape(-1, self.keys)).ravel()


def pymoo(method: str, instance: Instance, seconds: float, seed: int) -> Trace:
    """One run on each core, with their fronts merged."""
    seeds = range(CORES * seed, CORES * (seed + 1))
    with ProcessPoolExecutor(CORES, get_context("spawn")) as pool:
        runs = list(pool.map(partial(pymoo_on_one_core, method, instance, seconds), seeds))
    startup, evaluations = max(run.startup for run in runs), sum(run.evaluations for run in runs)
    return _ending_on([run.final for run in runs], seconds, startup, evaluations)


def pymoo_on_one_core(method: str, instance: Instance, seconds: float, seed: int) -> Trace:
    began = perf_counter()
    from pymoo.core.termination import NoTermination

    from benchmarks.pymoo_methods import METHODS

    evaluator = Evaluator(instance)
    algorithm, problem = METHODS[method](evaluator, POPULATION)
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    started = perf_counter()
    while perf_counter() - started < seconds:
        algorithm.next()
    return _ending_on([evaluator.front()], seconds, started - began, evaluator.evaluations)


def pygmo_archipelago(instance: Instance, seconds: float, seed: int) -> Trace:
    """NSGA-II on random keys, on an island for each core, in a ring."""
    began = perf_counter()
    import pygmo

    evaluator = Evaluator(instance)
    pygmo.set_global_rng_seed(seed)
    pygmo.mp_island.init_pool(CORES)

    def archipelago(generations: int) -> Any:
        islands = pygmo.archipelago(t=pygmo.ring())
        for island_seed in range(CORES * seed, CORES * (seed + 1)):
            nsga2 = pygmo.nsga2(gen=generations, m=1 / evaluator.keys, eta_m=20, seed=island_seed)
            nsga2.set_bfe(pygmo.bfe(pygmo.member_bfe()))
            plans = pygmo.population(evaluator, POPULATION, b=pygmo.member_bfe(), seed=island_seed)
            islands.push_back(algo=nsga2, pop=plans, udi=pygmo.mp_island())
        return islands

    def evolve(islands: Any) -> None:
        islands.evolve()
        islands.wait_check()

    try:
        evolve(archipelago(1))  # The pool's imports are start-up.
        started = perf_counter()
        islands = archipelago(MIGRATION_INTERVAL)
        while perf_counter() - started < seconds:
            evolve(islands)
    finally:
        pygmo.mp_island.shutdown_pool()
    problems = [island.get_population().problem for island in islands]
    copies = [problem.extract(Evaluator) for problem in problems]
    evaluations = sum(copy.evaluations for copy in copies)
    return _ending_on([copy.front() for copy in copies], seconds, started - began, evaluations)


def cp_sat(instance: Instance, seconds: float, seed: int) -> Trace:
    """Each objective alone for the whole of `seconds`. The front is empty when it can model none."""
    began = perf_counter()
    import ortools.sat.python.cp_model  # noqa: F401  # Importing is start-up.

    from evaluation.exact.solve import minimise_with_cp_sat

    line = line_for(instance)
    fronts: list[Floats] = [np.empty((0, len(instance.objectives)))]
    startup = perf_counter() - began
    for objective in instance.objectives:
        try:
            plans = minimise_with_cp_sat(instance, objective, seconds, workers=CORES, seed=seed).plans
        except InputError as refusal:
            print(f"cp-sat on {objective} of {instance.name}: {refusal}", file=sys.stderr)
            continue
        if plans:
            fronts.append(line.score(line.read_plans(plans), instance.objectives)[0])
    return _ending_on(fronts, seconds, startup, 0)


def _ending_on(fronts: list[Floats], seconds: float, startup: float, evaluations: int) -> Trace:
    """A peer may finish the step that it is in when time runs out."""
    front = union(fronts)
    return Trace(seconds, startup, evaluations, [(0.0, front[:0]), (seconds, front)])


PEERS: dict[str, Callable[[Instance, float, int], Trace]] = {
    "pymoo-nsga2": partial(pymoo, "nsga2"),
    "pymoo-nsga2-plans": partial(pymoo, "nsga2-plans"),
    "pymoo-mopso": partial(pymoo, "mopso"),
    "pygmo": pygmo_archipelago,
    "cp-sat": cp_sat,
}
