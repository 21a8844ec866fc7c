"""Sending a job to Ray's workers, with the objectives and algorithms that the user's program defines."""

import inspect
import sys
from contextlib import ExitStack
from pickle import PicklingError
from typing import Any

import ray
from ray import cloudpickle

from evaluation.errors import InputError
from evaluation.objectives import defining_function
from islands.runtime.job import Job


def put_job(job: Job) -> Any:
    """The job's reference in Ray's store. What a user defined goes as code, so no node needs their files."""
    own: dict[str, Any] = {f"objective {name}": each for name, each in job.own_objectives.items()}
    own |= {f"algorithm {name}": each for name, each in job.own_algorithms.items()}
    code: list[Any] = [defining_function(each) for each in job.own_objectives.values()]
    code += [
        part for each in job.own_algorithms.values() for part in (*each.kind.mro(), *each.parameters.mro())
    ]
    modules = {inspect.getmodule(each) for each in code if not _is_everywhere(each)}
    with ExitStack() as registered:
        for module in filter(None, modules):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        for place, part in own.items():
            try:
                cloudpickle.dumps(part)
            except (PicklingError, TypeError) as error:
                cause = (
                    f'cannot be sent to Ray\'s workers ({error}); use backend="threads", or only plain data'
                )
                raise InputError(cause, place) from None
        return ray.put(job)


def _is_everywhere(code: Any) -> bool:
    """Whether it comes from this package or from what that is built on."""
    package = str(getattr(code, "__module__", "")).partition(".")[0]
    return package in ("islands", "operators", "evaluation", "pydantic", *sys.stdlib_module_names)
