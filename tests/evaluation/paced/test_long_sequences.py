from functools import reduce

import numpy as np
import pytest

from evaluation.paced.generator import generate
from evaluation.paced.operation import Operation
from operators.space import space_for


@pytest.mark.parametrize("previous", [[], ["V2", "V1", "V2"]])
@pytest.mark.parametrize("style", ["day", "plant"])
def test_long_sequences_score_as_numpy_does_to_the_last_bit(style, previous):
    instance = generate(130, 40, 11, 7, style=style)
    instance = instance.changed(launch_interval=instance.launch_interval / 1.07, previous=previous)
    space = space_for(instance)
    genes = space.decode(np.random.default_rng(0).random((5, len(space.key_levels))))
    run = Operation(space.line, space.layout.split(genes))
    overload, start = run.utility
    assert overload.any()
    np.testing.assert_array_equal(overload, reduce(np.add, run.unfinished))
    np.testing.assert_array_equal(start, run.start[-1])
