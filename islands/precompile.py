"""Compiling kernels ahead of the search, in several processes at once."""

from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from evaluation.examples import example_names
from evaluation.line import Instance
from evaluation.readers import ReadOptions, read_instance
from islands.island import warm_up
from islands.runtime.resources import usable_cores
from operators.space import space_for


def usual_lines() -> list[Instance]:
    """The bundled examples, and takt questions with and without setup times between tasks."""
    takt = read_instance("line-30x45", ReadOptions(takt=1000, objectives=["stations"])).instance
    tasks = len(takt.to_json()["tasks"])
    examples = [read_instance(name).instance for name in example_names()]
    return [*examples, takt, takt.changed(task_setup=[[1] * tasks] * tasks)]


def fill_cache(instances: Sequence[Instance]) -> None:
    """Compile what searching these lines needs and the cache lacks."""
    with ProcessPoolExecutor(min(len(instances), usable_cores()), get_context("spawn")) as pool:
        list(pool.map(_compile_for, instances))


def _compile_for(instance: Instance) -> None:
    warm_up(space_for(instance))
