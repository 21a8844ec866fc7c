"""Which columns hold task times, and for which models."""

import re
from itertools import pairwise
from statistics import median

from evaluation.readers.cells import column_letter
from evaluation.readers.sheets.grid import Column, are_siblings
from evaluation.readers.sheets.tasks.derived_columns import (
    are_alike,
    factor_of,
    follows_from,
    is_worked_out,
    without_spreads,
)
from evaluation.readers.sheets.tasks.roles import Roles
from evaluation.readers.sheets.tasks.rows import shape_of
from evaluation.readers.values.names import Names, loose
from evaluation.readers.values.vocabulary import heading

_WEAK = ("station", "extreme", "load", "length", "speed", "current", "to", "from", "task", "settings")
_ESTIMATES = ("amb", "omp", "totmtp")
"""The headers of optimistic, likely and pessimistic times, joined."""
_DERIVED = ("mean", "total")
_HEADER_SHARE = re.compile(r"[(\[]?\s*(\d+(?:[.,]\d+)?)\s*%\s*[)\]]?")


def by_model(free: list[Column], named: list[Column], roles: Roles) -> list[list[Column]]:
    """The sets of time columns, one per model, that the headers leave open. The demands name `named`."""
    free = [each for each in free if each in named or not is_aside(each, free)]
    numeric = [column for column in free if column.is_numeric]
    timed = [each for each in free if each.heading.role == "time" and each.entries]
    models = [each for each in numeric if each.heading.role == "model" and each.heading.rest]
    models = [each for each in models if not (timed and each.is_ticks)]
    means = [each for each in numeric if each.heading.role == "mean"]
    if sum(bool(each.heading.unknown) for each in means) > 1:
        models += [each for each in means if each.heading.unknown]
    unknown = [each for each in numeric if _may_name_a_model(each) and not _is_index(each, roles)]
    # Once a header gives a unit of time, numbers of another size with no unit are something else.
    units = [
        each for each in numeric if each.heading.unit and (each in unknown or each.heading.role in _DERIVED)
    ]
    unknown = [each for each in unknown if each in units or _like_any(each, units) or not units]
    peers = without_spreads([each for each in free if each in models + unknown])
    worked = [each for at, each in enumerate(peers) if is_worked_out(each, peers[:at])]
    unknown = [each for each in unknown if each not in worked]
    if len(named) > 1 or (named and not timed):
        peers = timed + models if named[0] in timed + models else [] if timed else without_spreads(unknown)
        peers = [each for each in peers if model_of(each) and not each.heading.says(*_DERIVED)]
        return [[each for each in free if each in named or each in peers]]
    if timed or models:
        return _among_headed([each for each in free if each in timed + models], unknown)
    if means and len(unknown) == 1 and not follows_from(means[0], unknown):
        return [means[:1]]
    if unknown:
        return _among_unknown(
            without_spreads(unknown), [each for each in roles.free if each.is_numeric and each.heading.role]
        )
    unlikely = [each for each in numeric if each.heading.role in ("task", "load", "length", "takt", "model")]
    sized = [each for each in numeric if each.heading.role == "other" and re.search(r"\d", each.header)]
    variants = [each for each in numeric if re.fullmatch(r"(?i)var\W*\w", each.header)]
    return [means[:1] or units[:1] or sized or variants or unlikely * (len(unlikely) == 1)]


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
    """The percentage in a header such as `A (60%)`."""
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
            raise columns[at].top.error(f"two columns hold times for {name!r}; give each its own header")
    return names


def is_aside(column: Column, columns: list[Column]) -> bool:
    """A time that is not the task's: a limit, a single measurement, a start time, or a deviation."""
    words = column.heading
    if "std" in re.findall("[a-z]+", column.header.lower()) and column.is_numeric:
        earlier = [each for each in columns[: columns.index(column)] if each.is_numeric]
        if earlier and 2 * sum(column.amounts) < sum(earlier[-1].amounts):
            return True
    if words.role != "time":
        return False
    if column.header.lower() == "min":
        return any(each.header.lower() == "max" for each in columns)
    if words.says("extreme"):
        return not words.unknown or sum(each.heading.says("extreme") for each in columns) > 1
    rivals = any(each.heading.role == "time" or each.heading.unit for each in columns if each is not column)
    return words.says("trial") or (rivals and words.says("station", "other", "share") and not words.unknown)


def _among_headed(columns: list[Column], unknown: list[Column]) -> list[list[Column]]:
    """`kinds` are the times of one model: observed and standard, or manual and machine."""
    bare = [each for each in columns if not model_of(each)]
    derived = [each for each in columns if each.heading.says(*_DERIVED)]
    if sum(bool(each.heading.unknown) for each in derived) > 1:
        derived = [each for each in derived if not each.heading.unknown]
    kinds = [each for each in columns if each not in bare + derived and not each.heading.unknown]
    models = [each for each in columns if each not in bare + derived + kinds]
    if len(models) > 1 or (models and not bare and not derived):
        return _models_and_peers(models, kinds, bare, unknown)
    if not models and not kinds and len(columns) == 1 < len(unknown) and follows_from(columns[0], unknown):
        return [bare, unknown] if bare else [unknown]
    if len(columns) == 1:
        return [columns]
    if len(bare) > 1:
        if len({each.heading.unit for each in bare}) < len(bare):
            return _any_of(bare, [])
        seconds = [sum(each.amounts) * (each.heading.unit or 0) for each in bare]
        if min(seconds) < 0.8 * max(seconds) and all(each.heading.unit for each in bare):
            return _any_of(bare, bare)
        return [[min(bare, key=lambda each: each.heading.unit != 1)]]
    chosen = bare + [each for each in kinds if each.heading.says("standard")] or derived
    return _any_of(columns, models + kinds) if models or len(chosen) != 1 else [chosen]


def _models_and_peers(
    models: list[Column], kinds: list[Column], bare: list[Column], unknown: list[Column]
) -> list[list[Column]]:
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
    chosen = sorted(kinds + without_spreads(models + peers), key=lambda column: column.at)
    parts = len(chosen) > 1 and any(each.heading.says("component") for each in chosen)
    parts |= bool(kinds) and len(chosen) > 1 and factor_of(chosen[-1], chosen[0]) > 0
    if parts or len(name_first) > 1 or any(not follows_from(each, chosen) for each in bare):
        return _any_of(bare + chosen, chosen)
    return [chosen]


def _any_of(columns: list[Column], models: list[Column]) -> list[list[Column]]:
    """One of the columns, or several models."""
    return [[each] for each in columns[:5]] + [sorted(models, key=lambda each: each.at)] * (len(models) > 1)


def _like_any(column: Column, others: list[Column]) -> bool:
    return any(are_alike(column.amounts, each.amounts) for each in others if each is not column)


def _among_unknown(models: list[Column], known: list[Column]) -> list[list[Column]]:
    """Models' times are alike. So `Max` or `Crew cab` may be a model, and numbers of another size may not."""
    extremes = [each for each in known if each.heading.is_just("extreme") or each.header.lower() == "min"]
    rows = zip(*(each.amounts for each in extremes + models), strict=True)
    maybe = extremes * (
        len(extremes) == 1 and not (models[1:] and all(own in (max(rest), min(rest)) for own, *rest in rows))
    )
    maybe += [each for each in known if each.heading.role == "other" and _like_any(each, models)]
    if maybe:
        return [models, sorted(models + maybe, key=lambda each: each.at)]
    alike = [each for each in models if _like_any(each, models)]
    related = len(models) > 1 and are_siblings(models[0].header, models[-1].header)
    if 0 < len(alike) < len(models) and models[-1] not in alike and models[0].header and not related:
        return [alike, models]
    used = [[amount for amount in each.amounts if amount] for each in models]
    sizes = [median(each) for each in used if len(each) > 3] or [1]
    unlike = not related and max(sizes) > min(sizes) * (4 if models[0].header else 2.2)
    estimates = "".join(each.header.lower() for each in models) in _ESTIMATES
    return _any_of(models, models) if unlike or estimates else [models]


def _is_index(column: Column, roles: Roles) -> bool:
    """Whether unknown numbers count rows or stations, or stand apart from the table."""
    if len(column.header) == 1 or column.heading.unit:
        return False
    amounts = column.amounts
    steps = {later - earlier for earlier, later in pairwise(amounts)}
    counts = len(amounts) > 3 and amounts[0] in (0, 1) and steps <= {0, 1}
    unheaded = roles.grid.header is not None and not column.header
    return counts or (unheaded and 2 * len(column.entries) < len(column.cells))
