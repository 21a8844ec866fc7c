"""Sets of small numbers, as rows of 64-bit words in a table `(sets, words)`."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numpy.typing import NDArray

from evaluation.arrays import Flags
from evaluation.jit import inline

Sets = NDArray[np.uint64]

ONE = np.uint64(1)
ALL = ~np.uint64(0)


def constants(*numbers: int) -> tuple[int, ...]:
    """Numba compiles a function again for each Python literal it is called with, but not for these."""
    return tuple(np.array(numbers, np.int64))


ZERO, UNIT = constants(0, 1)


def as_sets(members: Flags) -> Sets:
    """`(sets, words)` from `(sets, numbers)`."""
    padded = np.zeros((len(members), -(-members.shape[1] // 64) * 64), dtype=bool)
    padded[:, : members.shape[1]] = members
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@inline
def has(sets: Sets, row: int, number: int) -> bool:
    """Whether a row's set holds a number."""
    return (sets[row, number >> 6] >> np.uint64(number & 63)) & ONE != 0


@inline
def flip(sets: Sets, row: int, number: int) -> None:
    """Add a number to a row's set, or take it out."""
    sets[row, number >> 6] ^= ONE << np.uint64(number & 63)


@inline
def copy_set(source: Sets, source_row: int, target: Sets, target_row: int) -> None:
    """Copy one row's set to another row."""
    for word in range(source.shape[1]):
        target[target_row, word] = source[source_row, word]


@inline
def is_empty(sets: Sets, row: int) -> bool:
    """Whether a row's set holds nothing."""
    members = np.uint64(0)
    for word in range(sets.shape[1]):
        members |= sets[row, word]
    return members == 0


@inline
def same_set(first: Sets, first_row: int, second: Sets, second_row: int) -> bool:
    """Whether two rows hold the same set."""
    difference = np.uint64(0)
    for word in range(first.shape[1]):
        difference |= first[first_row, word] ^ second[second_row, word]
    return difference == 0


@inline
def hash_set(sets: Sets, row: int) -> int:
    """A hash of a row's set."""
    code = np.uint64(0)
    for word in range(sets.shape[1]):
        code = (code ^ sets[row, word]) * np.uint64(0x9E3779B97F4A7C15)
        code ^= code >> np.uint64(29)
    return np.int64((code * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def lowest(word: np.uint64) -> int:
    """The position of a word's lowest set bit."""
    return np.int64(trailing_zeros(word))  # type: ignore[return-value]


@inline
def least_shared(first: Sets, first_row: int, second: Sets, second_row: int) -> int:
    """The least number in both sets, or -1."""
    for word in range(first.shape[1]):
        shared = first[first_row, word] & second[second_row, word]
        if shared:
            return 64 * word + lowest(shared)
    return -1


@inline
def greatest_shared(first: Sets, first_row: int, second: Sets, second_row: int) -> int:
    """The greatest number in both sets, or -1."""
    for word in range(first.shape[1] - 1, -1, -1):
        shared = first[first_row, word] & second[second_row, word]
        if shared:
            return 64 * word + 63 - np.int64(leading_zeros(shared))  # type: ignore[return-value]
    return -1


@inline
def any_between(sets: Sets, row: int, low: int, high: int) -> bool:
    """Whether the set holds a number from `low` to `high`; 0 <= low <= high."""
    word, last = low >> 6, high >> 6
    found = sets[row, word] & (ALL << np.uint64(low & 63))
    while word < last:
        if found:
            return True
        word += 1
        found = sets[row, word]
    return found & (ALL >> np.uint64(63 - (high & 63))) != 0
