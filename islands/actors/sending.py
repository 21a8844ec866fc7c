"""Sending a job to Ray's workers, with the objectives that the user's program defines."""

import inspect
from contextlib import ExitStack
from pickle import PicklingError
from typing import Any

import ray
from ray import cloudpickle

from evaluation.errors import InputError
from evaluation.objectives import defining_function
from islands.runtime.job import Job


def put_job(job: Job) -> Any:
    """The job's reference in Ray's store. A user's functions go as code, so no node needs their files."""
    modules = {inspect.getmodule(defining_function(each)) for each in job.own_objectives.values()}
    with ExitStack() as registered:
        for module in filter(None, modules):
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        for name, function in job.own_objectives.items():
            try:
                cloudpickle.dumps(function)
            except (PicklingError, TypeError) as error:
                cause = (
                    f'cannot be sent to Ray\'s workers ({error}); use backend="inline", or only plain data'
                )
                raise InputError(cause, f"objective {name}") from None
        return ray.put(job)
