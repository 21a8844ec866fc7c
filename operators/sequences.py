"""Operators on sequences in which items repeat: rows of labels, `(plans, positions)`."""

import numpy as np
from numpy.random import Generator

from evaluation.arrays import Floats, Ints
from evaluation.jit import argument, kernel
from operators.population import Genes


def decode_sequences(keys: Floats, labels: Ints) -> Genes:
    """Sort the units by their keys. `labels` holds each unit's label, in ascending order."""
    return labels[np.argsort(keys, axis=1, kind="stable")].astype(np.int16)


def encode_sequences(sequences: Ints) -> Floats:
    """Random keys that decode to these sequences."""
    return (np.argsort(sequences, axis=1, kind="stable") + 0.5) / sequences.shape[1]


def cross_sequences(first: Ints, second: Ints, rng: Generator) -> Genes:
    """One-point crossover: the head of `first`, then the remaining units in the order of `second`."""
    cuts = rng.integers(0, first.shape[1] + 1, size=len(first))
    return _cross(argument(first, np.int16), argument(second, np.int16), cuts, int(first.max(initial=0)) + 1)


def swap_in_sequences(sequences: Ints, rng: Generator) -> Genes:
    """Swap two units with different labels, where there are any."""
    swapped = argument(sequences, np.int16)
    rows = np.arange(len(swapped))
    one = rng.integers(0, swapped.shape[1], size=len(swapped))
    other = np.argmax(rng.random(swapped.shape) + (swapped != swapped[rows, one, None]), axis=1)
    swapped[rows, one], swapped[rows, other] = swapped[rows, other], swapped[rows, one]
    return swapped


def level_sequence(labels: Ints) -> Genes:
    """One sequence `(positions,)` that spreads each label's units evenly."""
    counts = np.bincount(labels)
    rank = np.arange(len(labels)) - (np.cumsum(counts) - counts)[labels]
    return decode_sequences(((rank + 0.5) / counts[labels])[None], labels)[0]


@kernel
def _cross(children: Genes, second: Genes, cuts: Ints, labels: int) -> Genes:
    placed = np.zeros(labels, np.int64)
    for plan in range(len(children)):
        position = cuts[plan]
        for label in children[plan, :position]:
            placed[label] += 1
        for label in second[plan]:
            if placed[label]:
                placed[label] -= 1
            else:
                children[plan, position] = label
                position += 1
    return children
