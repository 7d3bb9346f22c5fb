"""The JSON file of a tamping problem."""

import json
import reprlib
from collections.abc import Iterable
from dataclasses import MISSING, fields
from datetime import date, time
from typing import Any

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import items, naming, parse_json, record, require_schema
from bpc.framework.inputs import label
from bpc.framework.words import plain
from bpc.problems.tamping.calendar import Calendar
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Job, Machine, stated

SCHEMA = 2  # a file without any of the rules stays of schema 1

_REQUIRED = ("jobs", "machines", "travel_cost", "travel_time")
_LISTS = {"weekdays", "days_off", "closed", "machines"}
_SETTINGS = ("day_length", "shift_length", "coordinates")
_OPTIONAL = ("type", "schema", "name", "comment", "calendar", *_SETTINGS)


def parse_tamping(text: str, default_name: str) -> TampingProblem:
    """Read the text of a tamping file."""
    data = record(parse_json(text), "the file", (), None)
    if "routes" in data and "jobs" not in data:
        raise InputError("this is a solution, but a problem is needed here")
    if str(data.get("type", "vrpcc")).strip().lower() != "vrpcc":
        raise InputError(f"type must be 'vrpcc', not {reprlib.repr(data['type'])}")
    require_schema(data, SCHEMA, oldest=1)
    record(data, "the file", _REQUIRED, _OPTIONAL)
    calendar = data.get("calendar")
    problem = TampingProblem(
        _records(data["jobs"], "jobs", Job),
        _records(data["machines"], "machines", Machine),
        data["travel_cost"],
        data["travel_time"],
        name=label(data.get("name") or default_name, "name"),
        calendar=None if calendar is None else _record(calendar, "calendar", Calendar),
        **{key: data[key] for key in _SETTINGS if data.get(key) is not None},
    )
    if problem.rules and data.get("schema") == 1:
        raise InputError(f"schema is 1, but the key {problem.rules[0]!r} needs schema {SCHEMA}")
    return problem


def _records(values: Any, key: str, kind: type[Job] | type[Machine]) -> list[Any]:
    return [_record(value, f"{key}[{k}]", kind) for k, value in enumerate(items(values, key))]


def _record(value: Any, place: str, kind: Any) -> Any:
    """An optional key may be null."""
    required = _required(kind)
    optional = [field.name for field in fields(kind) if field.name not in required]
    data = record(value, place, required, (*optional, "comment"))
    given = {key: data[key] for key in optional if data.get(key) is not None}
    with naming(place):
        for key in _LISTS & given.keys():
            items(given[key], key)
        return kind(*(data[key] for key in required), **given)


def _required(kind: Any) -> list[str]:
    return [field.name for field in fields(kind) if field.default is MISSING]


def _keys(entry: Job | Machine | Calendar) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in _required(entry)} | stated(entry)


def tamping_json(problem: TampingProblem) -> str:
    """Return the text of a tamping file, with one job, machine or matrix row on each line."""
    if len(missing := np.argwhere(np.isinf(problem.travel_cost))):
        raise InputError(
            f"there is no arc from location {missing[0][0]} to {missing[0][1]}, and a tamping file "
            "cannot say so: JSON has no infinity; give such arcs a large cost instead"
        )
    parts = {
        "type": '"vrpcc"',
        "schema": str(SCHEMA if problem.rules else 1),
        "name": _compact(problem.name),
        "day_length": _compact(problem.day_length),
        "shift_length": _compact(problem.shift_length),
        **({"calendar": _compact(_keys(problem.calendar))} if problem.calendar else {}),
        "jobs": _rows(map(_keys, problem.jobs)),
        "machines": _rows(map(_keys, problem.machines)),
    }
    if problem.coordinates is not None:
        parts["coordinates"] = _rows(problem.coordinates.tolist())
    parts["travel_cost"] = _rows(problem.travel_cost.tolist())
    parts["travel_time"] = _rows(problem.travel_time.tolist())
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in parts.items()) + "\n}\n"


def _rows(rows: Iterable[Any]) -> str:
    return "[" + ",".join(f"\n    {_compact(row)}" for row in rows) + "\n  ]"


def _compact(value: Any) -> str:
    def simplified(item: Any) -> Any:
        return plain(item) if isinstance(item, float) else item

    if isinstance(value, dict):
        value = {key: simplified(item) for key, item in value.items()}
    elif isinstance(value, list):
        value = [simplified(item) for item in value]
    return json.dumps(simplified(value), ensure_ascii=False, default=_iso)


def _iso(value: date | time) -> str:
    if isinstance(value, time) and not value.second:
        return value.isoformat("minutes")
    return value.isoformat()
