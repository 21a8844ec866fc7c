"""Random numbers inside kernels: SplitMix64, seeded from the island's generator for each call."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from evaluation.jit import inline

Stream = NDArray[np.uint64]

_EXPONENTIAL_BITS = 10
_EXPONENTIAL = -np.log((np.arange(1 << _EXPONENTIAL_BITS) + 0.5) / (1 << _EXPONENTIAL_BITS)).round(12)


def stream_from(rng: Generator) -> Stream:
    """A kernel's random stream, seeded from `rng`."""
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inline
def bits(stream: Stream, count: int) -> int:
    """A whole number of `count` random bits, at most 63."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = stream[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(64 - count))  # type: ignore[return-value]


@inline
def below(stream: Stream, count: int) -> int:
    """Uniform on 0 .. count - 1."""
    return (bits(stream, 31) * count) >> 31


@inline
def uniform(stream: Stream) -> float:
    """Uniform on [0, 1)."""
    return bits(stream, 53) * 2.0**-53


@inline
def allowance(stream: Stream, temperature: float) -> float:
    """The largest rise in energy that this move may cause.

    Drawing it before the move is scored is the Metropolis rule, but lets scoring stop early.
    """
    return temperature * _EXPONENTIAL[bits(stream, _EXPONENTIAL_BITS)]
