"""pymoo's algorithms, each with the problem that it searches."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.algorithm import Algorithm
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from benchmarks.peer_runs import Evaluator
from evaluation.arrays import Floats
from operators.population import Genes


class KeyProblem(Problem):
    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(n_var=evaluator.keys, n_obj=evaluator.objectives, xl=0.0, xu=1.0)
        self.evaluator = evaluator

    def _evaluate(self, keys: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.evaluator.score_keys(keys)


class PlanProblem(Problem):
    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(n_var=evaluator.space.width, n_obj=evaluator.objectives)
        self.evaluator, self.space = evaluator, evaluator.space

    def _evaluate(self, genes: Genes, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.evaluator.score(genes.astype(np.int16))


class RandomPlans(Sampling):
    def _do(self, problem: PlanProblem, count: int, *args: Any, random_state: Any, **kwargs: Any) -> Genes:
        return problem.space.decode(random_state.random((count, problem.evaluator.keys)))


class PlanCrossover(Crossover):
    def _do(
        self, problem: PlanProblem, parents: Genes, *args: Any, random_state: Any, **kwargs: Any
    ) -> Genes:
        first, second = parents.astype(np.int16)
        cross = problem.space.crossover
        return np.stack([cross(first, second, random_state), cross(second, first, random_state)])


class PlanMutation(Mutation):
    def _do(self, problem: PlanProblem, genes: Genes, *args: Any, random_state: Any, **kwargs: Any) -> Genes:
        return problem.space.mutate(genes.astype(np.int16), random_state)


def nsga2_on_keys(evaluator: Evaluator, population: int) -> tuple[Algorithm, Problem]:
    # Real-valued keys hardly ever repeat, and looking for repeats is slow.
    return NSGA2(pop_size=population, eliminate_duplicates=False), KeyProblem(evaluator)


def nsga2_on_plans(evaluator: Evaluator, population: int) -> tuple[Algorithm, Problem]:
    """With our own crossover and mutation, which keep demand and precedence."""
    crossover = PlanCrossover(n_parents=2, n_offsprings=2, prob=0.5)
    operators = {"sampling": RandomPlans(), "crossover": crossover, "mutation": PlanMutation()}
    return NSGA2(pop_size=population, eliminate_duplicates=False, **operators), PlanProblem(evaluator)


def mopso_on_keys(evaluator: Evaluator, population: int) -> tuple[Algorithm, Problem]:
    return MOPSO_CD(pop_size=population), KeyProblem(evaluator)


METHODS: dict[str, Callable[[Evaluator, int], tuple[Algorithm, Problem]]] = {
    "nsga2": nsga2_on_keys,
    "nsga2-plans": nsga2_on_plans,
    "mopso": mopso_on_keys,
}
