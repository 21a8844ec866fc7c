"""Lower bounds on a paced line's single objective."""

import numpy as np

from evaluation.paced.line import PacedLine


def lower_bound(line: PacedLine) -> float:
    return 0.0 if len(line.instance.objectives) == 1 else -np.inf
