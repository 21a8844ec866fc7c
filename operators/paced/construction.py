"""Building balances station by station."""

import numpy as np
from numpy.random import Generator

from evaluation.paced.line import PacedLine
from operators.paced.layout import Layout
from operators.population import Population
from operators.space import Built


def construct(line: PacedLine, layout: Layout, front: Population, attempt: int, rng: Generator) -> Built:
    return Built(np.empty((0, layout.width), np.int16), -np.inf)
