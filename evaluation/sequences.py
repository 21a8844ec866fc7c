"""Launch sequences that several parts of the project start from."""

from collections.abc import Sequence

import numpy as np

from evaluation.arrays import Ints


def even_sequence(demand: Sequence[int] | Ints) -> Ints:
    """`(units,)`: model numbers, with each model's `demand` spread evenly. Ties go to the lower number."""
    due = np.concatenate([(np.arange(count) + 0.5) / count for count in demand])
    return np.repeat(np.arange(len(demand)), demand)[due.argsort(kind="stable")]
