"""Adding up an amount over each station's tasks, for a batch of balances."""

import numpy as np

from evaluation.arrays import Floats, Ints

_FEW_STATIONS = 24
"""Up to here, a matrix product is quicker than counting into bins."""
_MANY_MODELS = 100
"""Past here a sparse product is quicker than either, and worth the time that its import takes."""
_SINGLE_PRECISION = 2**24


def station_sums(amounts: Floats, station: Ints, stations: int) -> Floats:
    """`(models, plans, stations)`. `amounts` is `(models, tasks)`, `station` `(plans, balances, tasks)`."""
    plans, balances, tasks = station.shape
    cells = plans * stations
    if balances == 1 and len(amounts) > _MANY_MODELS:
        return weighted_sums(amounts, station[:, 0], stations, np.ones((plans, tasks)))
    if balances == 1 and len(amounts) > 2 and stations <= _FEW_STATIONS:
        parts = _exact_parts(amounts)
        membership = (
            np.eye(stations, dtype=parts[0].dtype).take(station[:, 0].T, axis=0).reshape(tasks, cells)
        )
        sums = (parts[0] @ membership).astype(float, copy=False)
        for part in parts[1:]:
            sums += part @ membership
    else:
        cell = np.ascontiguousarray(station.transpose(1, 2, 0), dtype=np.intp)
        cell += np.arange(0, cells, stations)
        sums = np.empty((len(amounts), cells))
        for model, amount in enumerate(amounts):
            sums[model] = np.bincount(cell[model % balances].ravel(), amount.repeat(plans), cells)
    return sums.reshape(len(amounts), plans, stations)


def weighted_sums(amounts: Floats, place: Ints, places: int, weights: Floats) -> Floats:
    """Like `station_sums` for one balance, with each task's `place` and weight `(plans, tasks)`."""
    from scipy.sparse import csr_array

    cell, task = place + places * np.arange(len(place))[:, None], np.indices(place.shape)[1]
    shape = (len(place) * places, place.shape[1])
    sums = csr_array((weights.ravel(), (cell.ravel(), task.ravel())), shape) @ amounts.T
    return np.ascontiguousarray(sums.T).reshape(len(amounts), len(place), places)


def _exact_parts(amounts: Floats) -> list[Floats]:
    """Tables that add up to `amounts`, and whose own sums never round.

    A matrix product adds in an order that varies with the processor and the batch, which must not show.
    """
    whole = amounts.astype(np.float32).round()
    if amounts.sum() < _SINGLE_PRECISION and (whole == amounts).all():
        return [whole]
    parts = []
    for _ in range(2):
        grain = 2 * np.spacing(np.abs(amounts).sum())
        parts.append((amounts / grain).round() * grain)
        amounts = amounts - parts[-1]
    return parts
