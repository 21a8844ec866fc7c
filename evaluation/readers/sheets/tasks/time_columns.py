"""Which columns hold task times, and for which models."""

import re
from itertools import pairwise

from evaluation.errors import InputError
from evaluation.readers.cells import column_letter
from evaluation.readers.draft import listed
from evaluation.readers.sheets.grid import Column
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import rough_amount, shape_of
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import heading

TICKS = {"x", "1", "y", "yes", "ja", "true", "✓", "✔", "•", "●"}
CROSSES = {"0", "n", "nein", "false"}
_WEAK = ("station", "extreme", "load", "length", "speed", "current", "to", "from", "task", "settings")
_DERIVED = ("mean", "total")
_HEADER_SHARE = re.compile(r"[(\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)\]]?")


def find_times(roles: Roles, demanded: Names) -> list[Column]:
    """The time columns, one per model. Refuses where the headers leave a choice."""
    named = [each for each in roles.free if each.header and demanded.find(model_of(each)) is not None]
    named = [each for each in named if not is_marks(each) and (each.is_numeric or not each.entries)]
    free = [each for each in roles.free if each in named or not _is_aside(each, roles.free)]
    numeric = [column for column in free if column.is_numeric]
    timed = [each for each in free if each.heading.role == "time" and each.entries]
    models = [each for each in numeric if each.heading.role == "model" and each.heading.rest]
    models = [each for each in models if not (timed and is_marks(each))]
    means = [each for each in numeric if each.heading.role == "mean"]
    if sum(bool(each.heading.unknown) for each in means) > 1:
        models += [each for each in means if each.heading.unknown]
    unknown = [each for each in numeric if _may_name_a_model(each) and not _is_index(each, roles)]
    if len(named) > 1 or (named and not timed):
        peers = timed + models if named[0] in timed + models else [] if timed else _without_spreads(unknown)
        peers = [each for each in peers if model_of(each) and not each.heading.says(*_DERIVED)]
        return [each for each in free if each in named or each in peers]
    if timed or models:
        return _among_headed([each for each in free if each in timed + models], unknown)
    if means and len(unknown) == 1 and not _follows_from(means[0], unknown):
        return means[:1]
    if unknown:
        _refuse_doubtful_models(roles.free, unknown)
        return _without_spreads(unknown)
    unlikely = [each for each in numeric if each.heading.role in ("task", "load", "length", "takt", "model")]
    sized = [each for each in numeric if each.heading.role == "other" and re.search(r"\d", each.header)]
    variants = [each for each in numeric if re.fullmatch(r"(?i)var\W*\w", each.header)]
    return means[:1] or sized or variants or unlikely * (len(unlikely) == 1)


def model_of(column: Column) -> str:
    """The model's name in a header; blank for a header such as `Time (s)`."""
    words = heading(_HEADER_SHARE.sub("", column.header).strip())
    kept = [word for word in words.rest.split() if not (words.unknown and heading(word).is_just("mean"))]
    return " ".join(kept)


def _may_name_a_model(column: Column) -> bool:
    """`Station wagon` and `Pro Max` do, though each holds a word of another column's header."""
    words = column.heading
    if words.guessed and words.role in ("task", "changeover", "description", "settings", "rule", "note"):
        return True
    return words.role is None or (words.role in _WEAK and any(word.isalpha() for word in words.unknown))


def share_in_header(column: Column) -> float | None:
    match = _HEADER_SHARE.search(column.header)
    return float(match[1].replace(",", ".")) if match else None


def name_models(columns: list[Column], demanded: Names) -> list[str]:
    """Columns with no header take the names in the demands, in order, or else letters."""
    names = [model_of(column) for column in columns]
    if len(columns) == 1 and not columns[0].heading.says("model") and demanded.find(names[0]) is None:
        names = [""]
    if not any(names) and len(demanded.names) == len(names):
        return demanded.names
    names = [name or column_letter(at) for at, name in enumerate(names, 1)]
    for at, name in enumerate(names):
        if loose(name) in map(loose, names[:at]):
            raise columns[at].top.error(f"two columns hold times for {name!r}; choose with --times")
    return names


def is_marks(column: Column) -> bool:
    """Whether a column only ticks the tasks that a model needs."""
    texts = {cell.text.lower() for cell in column.entries}
    return bool(texts) and texts <= TICKS | CROSSES


def _is_aside(column: Column, columns: list[Column]) -> bool:
    """A time that is not the task's: a limit, a single measurement, a start time, or a deviation."""
    words = column.heading
    if "std" in re.findall("[a-z]+", column.header.lower()) and column.is_numeric:
        earlier = [each for each in columns[: columns.index(column)] if each.is_numeric]
        if earlier and 2 * sum(_amounts(column)) < sum(_amounts(earlier[-1])):
            return True
    if words.role != "time":
        return False
    if column.header.lower() == "min":
        return any(each.header.lower() == "max" for each in columns)
    if words.says("extreme"):
        return not words.unknown or sum(each.heading.says("extreme") for each in columns) > 1
    rivals = any(each.heading.role == "time" for each in columns if each is not column)
    return words.says("trial") or (rivals and words.says("station", "other", "share") and not words.unknown)


def _among_headed(columns: list[Column], unknown: list[Column]) -> list[Column]:
    """`kinds` are the times of one model: observed and standard, or manual and machine."""
    bare = [each for each in columns if not model_of(each)]
    derived = [each for each in columns if each.heading.says(*_DERIVED)]
    if sum(bool(each.heading.unknown) for each in derived) > 1:
        derived = [each for each in derived if not each.heading.unknown]
    kinds = [each for each in columns if each not in bare + derived and not each.heading.unknown]
    models = [each for each in columns if each not in bare + derived + kinds]
    if len(models) > 1 or (models and not bare and not derived):
        return _models_and_peers(models, kinds, bare, unknown)
    if not models and not kinds and len(columns) == 1 < len(unknown) and _follows_from(columns[0], unknown):
        if bare:
            raise _choose(bare + unknown)
        return unknown
    if len(columns) == 1:
        return columns
    if len(bare) > 1:
        if len({each.heading.unit for each in bare}) < len(bare):
            raise _choose(bare)
        return [min(bare, key=lambda each: each.heading.unit != 1)]
    standard = [each for each in kinds if each.heading.says("standard")]
    chosen = bare + standard or derived
    if models or len(chosen) != 1:
        raise _choose(columns)
    return chosen


def _models_and_peers(
    models: list[Column], kinds: list[Column], bare: list[Column], unknown: list[Column]
) -> list[Column]:
    """Beside `Time A (s)`, both `B (s)` and `Tyme B` are models; beside `Model A`, any times are."""
    style = shape_of(model_of(models[0]))
    peers = [
        each
        for each in unknown
        if each.heading.unit
        or models[0].heading.role == "model"
        or (style != "words" and style == shape_of(each.header.rpartition(" ")[2]))
    ]
    name_first = {each.header.startswith(model_of(each)) for each in models + kinds}
    chosen = sorted(kinds + _without_spreads(models + peers), key=lambda column: column.at)
    parts = len(chosen) > 1 and any(each.heading.says("component") for each in chosen)
    if parts or len(name_first) > 1 or any(not _follows_from(each, chosen) for each in bare):
        raise _choose(bare + chosen)
    return chosen


def _choose(columns: list[Column]) -> InputError:
    return columns[0].top.error(
        f"cannot tell which of {listed([each.label for each in columns])} hold the task times;"
        " name one column per model with --times"
    )


def _is_extreme(column: Column) -> bool:
    return column.heading.is_just("extreme") or column.header.lower() == "min"


def _refuse_doubtful_models(columns: list[Column], models: list[Column]) -> None:
    """`Max` names a model as well as a statistic."""
    extremes = [each for each in columns if each.is_numeric and _is_extreme(each)]
    if len(extremes) == 1:
        rows = zip(*map(_amounts, extremes + models), strict=True)
        if len(models) < 2 or not all(own in (max(rest), min(rest)) for own, *rest in rows):
            raise _choose(models + extremes)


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


def _are_siblings(one: str, other: str) -> bool:
    """Headers of one family, such as A and B, M1 and M2, or t_A and t_B."""
    family = {re.sub(r"(\d+|(?<![^\W_])[A-Za-z]{1,2})$", "", header) for header in (one, other)}
    return bool(one) and one.isascii() and len(family) == 1


def _without_spreads(columns: list[Column]) -> list[Column]:
    """Leave out what is everywhere far smaller than the times before it, as a standard deviation is."""
    kept = columns[:1]
    for column in columns[1:]:
        own, times = _amounts(column), _amounts(kept[-1])
        dense = 5 * sum(map(bool, own)) >= 4 * sum(map(bool, times))
        small = 3 * sum(own) < sum(times) and all(2 * a <= b for a, b in zip(own, times, strict=True))
        if not (dense and small) or column.heading.role or _are_siblings(column.header, kept[-1].header):
            kept.append(column)
    return kept
