"""Lists of jobs, machines, vehicle types or requests, which may come as the rows of a DataFrame."""

import reprlib
from dataclasses import MISSING, fields
from typing import Any, Protocol, TypeVar

from bpc.errors import InputError
from bpc.inputs.containers import is_frame, is_missing
from bpc.inputs.validation import listed, node_count


class _HasName(Protocol):
    @property
    def name(self) -> str: ...


T = TypeVar("T")
Named = TypeVar("Named", bound=_HasName)


def records(items: Any, kind: type[T], place: str) -> tuple[T, ...]:
    """Return objects of one class."""
    result = _from_rows(items, kind, place) if is_frame(items) else listed(items, place)
    for index, item in enumerate(result):
        if not isinstance(item, kind):
            raise InputError(
                f"{place}[{index}] must be a bpc.{kind.__name__}, not {reprlib.repr(item)}"
            )
    return result


def uniquely_named(items: Any, kind: type[Named], place: str) -> tuple[Named, ...]:
    """Return `records` whose names differ."""
    result = records(items, kind, place)
    node_count(len(result), place)
    first: dict[str, int] = {}
    for index, item in enumerate(result):
        if first.setdefault(item.name, index) != index:
            raise InputError(
                f"{place}[{index}]: duplicate name {item.name!r}, "
                f"also that of {place}[{first[item.name]}]"
            )
    return result


def _from_rows(frame: Any, kind: Any, place: str) -> tuple[Any, ...]:
    """Return an object for each row. The index may hold the names; a blank leaves the default."""
    required = {field.name: field.default is MISSING for field in fields(kind)}
    if "name" in required and "name" not in frame and all(isinstance(k, str) for k in frame.index):
        frame = frame.assign(name=frame.index)
    columns = list(frame.columns)
    faults = [
        *(f"has the unknown column {reprlib.repr(key)}" for key in columns if key not in required),
        *(f"has the column {key!r} twice" for key in required if columns.count(key) > 1),
        *(f"lacks the column {key!r}" for key in required if required[key] and key not in columns),
    ]
    if faults:
        known = ", ".join(required)
        raise InputError(f"{place} {faults[0]}; those of a bpc.{kind.__name__} are {known}")
    result = []
    for index, row in enumerate(frame.to_dict("records")):
        given = {key: value for key, value in row.items() if required[key] or not is_missing(value)}
        try:
            result.append(kind(**given))
        except InputError as error:
            raise InputError(f"{place}[{index}]: {error}") from None
    return tuple(result)
