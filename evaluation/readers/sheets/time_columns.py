"""Which columns hold task times, and for which models."""

import re
from itertools import pairwise

from evaluation.readers.cells import column_letter
from evaluation.readers.demand import model_names
from evaluation.readers.draft import listed
from evaluation.readers.grid import Column
from evaluation.readers.names import Names, loose
from evaluation.readers.sheets.columns import Roles
from evaluation.readers.sheets.rows import rough_amount
from evaluation.readers.vocabulary import heading

_DERIVED = ("mean", "total")
_HEADER_SHARE = re.compile(r"[(\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)\]]?")


def find_times(roles: Roles, demanded: Names) -> list[Column]:
    """The time columns, one per model. Refuses where the headers leave a choice."""
    free = roles.free
    numeric = [column for column in free if column.is_numeric]
    named = [each for each in free if each.header and demanded.find(model_of(each)) is not None]
    named = [each for each in named if not is_marks(each) and (each.is_numeric or not each.entries)]
    timed = [each for each in free if each.heading.role == "time" and each.entries and not _is_aside(each)]
    models = [
        each for each in numeric if each.heading.role == "model" and each.heading.rest and not _is_aside(each)
    ]
    unknown = [each for each in numeric if each.heading.role is None and not _is_index(each, roles)]
    if len(named) > 1 or (named and not timed):
        peers = timed + models if named[0] in timed + models else [] if timed else _without_spreads(unknown)
        peers = [each for each in peers if model_of(each) and not each.heading.says(*_DERIVED)]
        return [each for each in free if each in named or each in peers]
    if timed or models:
        return _among_headed([each for each in free if each in timed + models], unknown, numeric)
    means = [each for each in numeric if each.heading.role == "mean"]
    if unknown:
        _refuse_doubtful_models(numeric)
        return _without_spreads(unknown)
    return means[:1] or [each for each in numeric if each.heading.is_just("model", "task")][:1]


def model_of(column: Column) -> str:
    """The model's name in a header; blank for a header such as `Time (s)`."""
    return heading(_HEADER_SHARE.sub("", column.header).strip()).rest


def share_in_header(column: Column) -> float | None:
    match = _HEADER_SHARE.search(column.header)
    return float(match[1].replace(",", ".")) if match else None


def name_models(columns: list[Column], demanded: Names) -> list[str]:
    """Columns with no header take the names in the demands, in order, or else letters."""
    names = [model_of(column) for column in columns]
    if len(columns) == 1 and not columns[0].heading.says("model"):
        names = [""] if columns[0].heading.role or demanded.find(names[0]) is None else names
    if not any(names) and len(demanded.names) == len(names):
        return demanded.names
    names = [name or column_letter(at) for at, name in enumerate(names, 1)]
    for at, name in enumerate(names):
        if loose(name) in map(loose, names[:at]):
            raise columns[at].top.error(f"two columns hold times for {name!r}; choose with --times")
    known = model_names(demanded.names)
    return [name if (at := known.find(name)) is None else known.names[at] for name in names]


def is_marks(column: Column) -> bool:
    """Whether a column only ticks the tasks that a model needs."""
    texts = {cell.text.lower() for cell in column.entries}
    return bool(texts) and texts <= TICKS | CROSSES


TICKS = {"x", "1", "y", "yes", "ja", "true", "✓", "✔", "•", "●"}
CROSSES = {"0", "n", "nein", "false"}


def _is_aside(column: Column) -> bool:
    words = column.heading
    return (words.says("extreme") and not words.unknown) or words.says("trial", "station", "other", "share")


def _among_headed(columns: list[Column], unknown: list[Column], numeric: list[Column]) -> list[Column]:
    bare = [each for each in columns if not model_of(each)]
    derived = [each for each in columns if each.heading.says(*_DERIVED) and not each.heading.unknown]
    kinds = [each for each in columns if each not in bare + derived and not each.heading.unknown]
    models = [each for each in columns if each not in bare + derived + kinds]
    if len(columns) == 1 and not (derived and len(unknown) > 1):
        # `Time` beside `A` and `B`: either those are other data, or this is their mean or sum.
        if bare and len(unknown) > 1 and _follows_from(bare[0], unknown):
            raise _choose([*bare, *unknown])
        same_unit = [each for each in unknown if each.heading.unit and models]
        return sorted(columns + same_unit, key=lambda column: column.at)
    if len(models) > 1 or (models and not bare):
        peers = [each for each in unknown if each.heading.unit or models[0].heading.role == "model"]
        models = [each for each in numeric if each in models + kinds + _without_spreads(models + peers)] + [
            each for each in models if each not in numeric
        ]
        parts = any(each.heading.says("component") for each in models)
        if parts or any(not _follows_from(each, models) for each in bare):
            raise _choose(bare + models)
        return models
    if derived and len(unknown) > 1 and not bare and _follows_from(derived[0], unknown):
        return unknown
    if len(bare) > 1:
        if len({each.heading.unit for each in bare}) < len(bare):
            raise _choose(bare)
        return [min(bare, key=lambda each: each.heading.unit != 1)]
    standard = [each for each in kinds if each.heading.says("standard")]
    if models or len(bare + standard) > 1:
        raise _choose(bare + standard + models)
    if chosen := bare or standard or derived * (len(derived) == 1):
        return chosen
    raise _choose(columns)


def _choose(columns: list[Column]) -> Exception:
    return columns[0].top.error(
        f"cannot tell which of {listed([each.label for each in columns])} hold the task times;"
        " name one column per model with --times"
    )


def _refuse_doubtful_models(numeric: list[Column]) -> None:
    """`Max` and `Std` name models as well as statistics."""
    extremes = [each for each in numeric if each.heading.role == "extreme" or each.header.lower() == "min"]
    if len(extremes) == 1:
        others = [each for each in numeric if each.heading.role is None]
        rows = zip(*(_amounts(each) for each in [*extremes, *others]), strict=True)
        if not all(own in (max(rest), min(rest)) for own, *rest in rows) or len(others) < 2:
            raise _choose(others + extremes)


def _amounts(column: Column) -> list[float]:
    return [rough_amount(cell) for cell in column.cells]


def _follows_from(column: Column, others: list[Column]) -> bool:
    """Whether a column could be the mean, the largest or the sum of the others."""
    rows = list(zip(_amounts(column), *map(_amounts, others), strict=True))
    between = all(min(rest) - 0.51 <= own <= max(rest) + 0.51 for own, *rest in rows)
    if all(own == min(rest) for own, *rest in rows):
        return False
    return between or all(abs(own - sum(rest)) < 0.02 for own, *rest in rows)


def _is_index(column: Column, roles: Roles) -> bool:
    """Whether unknown numbers count rows or stations, or stand apart from the table."""
    if len(column.header) == 1 or column.heading.unit:
        return False
    amounts = _amounts(column)
    steps = {later - earlier for earlier, later in pairwise(amounts)}
    counts = len(amounts) > 3 and amounts[0] in (0, 1) and steps <= {0, 1}
    unheaded = roles.grid.header is not None and not column.header
    return counts or (unheaded and 2 * len(column.entries) < len(column.cells))


def _without_spreads(columns: list[Column]) -> list[Column]:
    """Leave out what is everywhere far smaller than the times before it, as a standard deviation is."""
    kept = columns[:1]
    for column in columns[1:]:
        own, times = _amounts(column), _amounts(kept[-1])
        dense = 5 * sum(map(bool, own)) >= 4 * sum(map(bool, times))
        small = 3 * sum(own) < sum(times) and all(2 * a <= b for a, b in zip(own, times, strict=True))
        if not (dense and small) or len(column.header) == 1 or column.heading.role:
            kept.append(column)
    return kept
