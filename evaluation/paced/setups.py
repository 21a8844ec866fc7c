"""The setups that can lead into a task."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def with_setups(times: NDArray[Any], setups: Sequence[NDArray[Any]], most: bool) -> NDArray[Any]:
    """`(models, tasks)`: each time with the least, or the most, setup that the task can cause.

    One setup leads into each performed task: from another task, or round the cycle.
    """
    if not setups:
        return times
    onward, back = setups
    leading = np.maximum(onward, back) if most else np.minimum(onward, back)
    np.fill_diagonal(leading, back.diagonal())
    return np.where(times > 0, times + (leading.max(axis=0) if most else leading.min(axis=0)), 0)
