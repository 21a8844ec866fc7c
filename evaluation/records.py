"""Validated records, and their errors in the user's terms."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from evaluation.errors import InputError, unknown
from evaluation.limits import MAX_NUMBER


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _numbered(value: object) -> object:
    return str(value) if type(value) is int else value


Name = Annotated[str, Field(strict=True, min_length=1, max_length=500), BeforeValidator(_numbered)]
Amount = Annotated[float, Field(strict=True, ge=0, le=MAX_NUMBER, allow_inf_nan=False)]
Positive = Annotated[float, Field(strict=True, gt=0, le=MAX_NUMBER, allow_inf_nan=False)]
Count = Annotated[int, Field(strict=True, ge=0, le=10**12), BeforeValidator(_whole)]
PositiveCount = Annotated[int, Field(strict=True, ge=1, le=10**12), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]


class Record(BaseModel):
    """An immutable record that refuses unknown keys. Validators raise InputError with a relative place."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


R = TypeVar("R", bound=BaseModel)


def parse(record: type[R], data: object) -> R:
    """Validate `data`, raising the first fault as an InputError that names its field."""
    try:
        return record.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    # A misspelt key also shows as a missing one; the misspelling is the useful report.
    fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    # Blank parts are the tags of unions, which mean nothing to a user.
    parts = [part for part in fault["loc"] if str(part).strip()]
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    inner = fault.get("ctx", {}).get("error")
    if isinstance(inner, InputError):
        raise InputError(inner.cause, ".".join(filter(None, (place, inner.place))))
    if fault["type"] == "extra_forbidden":
        cause = unknown("key", fault["loc"][-1], _keys_beside(record, fault["loc"]))
    elif fault["type"] == "missing":
        cause = "is required"
    elif fault["type"] in ("model_type", "dict_type"):
        cause = f"should be an object with named fields, got {fault['input']!r:.60}"
    elif fault["type"] == "too_long":
        cause = f"has {fault['ctx']['actual_length']:,} entries; the limit is {fault['ctx']['max_length']:,}"
    else:
        wording = fault["msg"].removeprefix("Input ").removeprefix("Value error, ")
        cause = f"{wording[0].lower()}{wording[1:]}, got {fault['input']!r:.60}"
    raise InputError(cause, place)


def _keys_beside(record: type[BaseModel], location: Sequence[int | str]) -> list[str]:
    for part in location[:-1]:
        if part in record.model_fields:
            record = _record_within(record.model_fields[str(part)].annotation) or record
    return list(record.model_fields)


def _record_within(annotation: Any) -> type[BaseModel] | None:
    if inner := get_args(annotation):
        return next(filter(None, map(_record_within, inner)), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None


def index_names(names: Iterable[str], place: str) -> dict[str, int]:
    """Map each name to its position, refusing repeats."""
    index: dict[str, int] = {}
    for position, name in enumerate(names):
        if index.setdefault(name, position) != position:
            raise InputError(
                f"{name!r} is already the name of {place}[{index[name]}]", f"{place}[{position}]"
            )
    return index


def look_up(index: dict[str, int], name: str, what: str, place: str) -> int:
    """The position of `name`, or an InputError at `place`."""
    if name not in index:
        raise InputError(unknown(what, name, index), place)
    return index[name]


def check_shape(table: Sequence[Any] | None, place: str, *axes: tuple[int, str]) -> None:
    """Check nested lists against `axes`, each a length and what it counts, as `(8, "model")`."""
    if table is None:
        return
    (length, what), *inner = axes
    if len(table) != length:
        raise InputError(f"needs {length} entries, one per {what}, but has {len(table)}", place)
    if inner:
        for position, row in enumerate(table):
            check_shape(row, f"{place}[{position}]", *inner)


def check_limit(count: int, limit: int, what: str, place: str) -> None:
    """Raise InputError at `place` if `count` of `what` is past `limit`."""
    if count > limit:
        raise InputError(f"{count:,} {what} is past the limit of {limit:,}", place)
