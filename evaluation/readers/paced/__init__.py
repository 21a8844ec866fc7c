"""Reading that is particular to paced lines."""

from evaluation.readers.paced.flags import apply_options
from evaluation.readers.paced.plans import plan_from

__all__ = ["apply_options", "plan_from"]
