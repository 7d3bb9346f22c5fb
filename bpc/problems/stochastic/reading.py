"""The JSON file of a problem with stochastic service times."""

import json
import re
import reprlib

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import looks_like_json, parse_json, record, require_schema
from bpc.framework.inputs import label
from bpc.framework.words import plain
from bpc.problems.stochastic.problem import StochasticProblem

TYPE, SCHEMA = "vrpsst", 1

_MATRICES = ("travel_cost", "travel_time")
_REQUIRED = ("vehicles", "working_time", *_MATRICES, "service_times")
_OPTIONAL = ("type", "schema", "name", "comment", "coordinates")
_OURS = re.compile(rf'"\s*type\s*"\s*:\s*"\s*{TYPE}\s*"|"\s*service_times\s*"\s*:', re.IGNORECASE)


def looks_like_vrpsst(text: str) -> bool:
    """Whether a text is JSON of this type, or with the key that only this type has."""
    return looks_like_json(text) and _OURS.search(text) is not None


def parse_vrpsst(text: str, default_name: str, vehicles: int | None = None) -> StochasticProblem:
    """Read the text of a file."""
    data = record(parse_json(text), "the file", (), None)
    if str(data.get("type", TYPE)).strip().lower() != TYPE:
        raise InputError(f"type must be {TYPE!r}, not {reprlib.repr(data['type'])}")
    require_schema(data, SCHEMA)
    record(data, "the file", _REQUIRED, _OPTIONAL)
    return StochasticProblem(
        data["travel_cost"],
        vehicles=vehicles or data["vehicles"],
        working_time=data["working_time"],
        service_times=data["service_times"],
        travel_time=data["travel_time"],
        coordinates=data.get("coordinates"),
        name=label(data.get("name") or default_name, "name"),
    )


def vrpsst_text(problem: StochasticProblem) -> str:
    """Return the text of a file, with a line for each row."""
    single = {"type": TYPE, "schema": SCHEMA, "name": problem.name, "vehicles": problem.vehicles}
    parts = [f'"{key}": {json.dumps(value)}' for key, value in single.items()]
    parts.append(f'"working_time": {plain(problem.working_time)}')
    for key in ("service_times", "coordinates", *_MATRICES):
        if (rows := getattr(problem, key)) is not None:
            lines = (json.dumps(np.frompyfunc(plain, 1, 1)(row).tolist()) for row in rows)
            parts.append(f'"{key}": [\n  ' + ",\n  ".join(lines) + "]")
    return "{" + ",\n ".join(parts) + "}\n"
