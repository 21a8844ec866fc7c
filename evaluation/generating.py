"""What the generators of instances share."""

from evaluation.errors import InputError
from evaluation.records import check_limit


def check_request(seed: int, **sizes: tuple[int, int]) -> None:
    """Each size is the count asked for, and its limit."""
    for what, (count, limit) in sizes.items():
        if count < 1:
            raise InputError(f"should be at least 1, got {count}", what)
        check_limit(count, limit, what, what)
    if seed < 0:
        raise InputError(f"should be at least 0, got {seed}", "seed")
