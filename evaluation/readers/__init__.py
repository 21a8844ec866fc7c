"""Reading instances and plans from the files that people have."""

from evaluation.readers.instances import Reading, read_instance, read_instance_and_plan
from evaluation.readers.options import ReadOptions
from evaluation.readers.plans import read_plan

__all__ = ["ReadOptions", "Reading", "read_instance", "read_instance_and_plan", "read_plan"]
