"""Recognise a problem file from its content, and read it under the user's options."""

import os
import re
import reprlib
from dataclasses import replace
from itertools import islice
from pathlib import Path

from bpc.errors import InputError
from bpc.formats.cvrplib import KEYWORDS, parse_cvrplib
from bpc.formats.json_text import looks_like_json
from bpc.formats.solomon import parse_solomon
from bpc.formats.tamping_json import parse_tamping
from bpc.formats.text import FilePath, content_lines, naming, read_text
from bpc.problems import Problem, TampingProblem
from bpc.problems.validation import whole_number

FORMATS = ("tamping", "planner", "cvrplib", "solomon")


def read(
    path: FilePath,
    *,
    vehicles: int | None = None,
    max_vehicles: int | None = None,
    rounding: str | None = None,
    customers: int | None = None,
    format: str | None = None,
    allow_idle: bool = False,
) -> Problem:
    """Read a problem from a file.

    Parameters
    ----------
    path
        A tamping JSON file, a planner's folder or workbook, a CVRPLIB file or a Solomon file.
    vehicles, max_vehicles
        Use exactly, or at most, this many routes. With neither, the file's own limit holds.
    rounding
        "nearest", "trunc1" or "none". By default, that of the format's published values.
    customers
        Keep only the first so many customers or jobs.
    format
        "tamping", "planner", "cvrplib" or "solomon". By default it is recognised from the content.
    allow_idle
        Let a tamping machine do no job.

    Raises
    ------
    InputError
        If the file is not valid, uses a feature that is not supported, or does not fit an option.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name, not {reprlib.repr(path)}")
    if format is not None and format not in FORMATS:
        raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if customers is not None:
        customers = whole_number(customers, "customers")
    if format == "planner" or (format is None and _holds_tables(path)):
        from bpc.formats.planner import read_planner

        problem = read_planner(Path(path), allow_idle=allow_idle)
        with naming(path):
            return _under_options(problem, vehicles, max_vehicles, rounding, customers)
    text = read_text(path)
    name = Path(path).stem.encode(errors="replace").decode()
    with naming(path):
        format = format or recognise(text)
        if format == "tamping":
            problem = parse_tamping(text, name, allow_idle=allow_idle)
            return _under_options(problem, vehicles, max_vehicles, rounding, customers)
        if allow_idle:
            raise InputError("allowing idle machines applies only to tamping problems")
        parse = parse_cvrplib if format == "cvrplib" else parse_solomon
        return parse(text, name).problem(vehicles, max_vehicles, rounding, customers)


def recognise(text: str) -> str:
    """Return the name of the format that a text is in."""
    lines = list(islice(content_lines(text), 20))
    if not lines:
        raise InputError("the file is empty")
    if looks_like_json(lines[0].text):
        return "tamping"
    starts = {re.split(r"[\s:=.]", line.text, maxsplit=1)[0].upper() for line in lines}
    # Both formats may have a line that starts with CAPACITY or VEHICLES.
    if starts & (set(KEYWORDS) - {"CAPACITY", "VEHICLES"}) and "CUST" not in starts:
        return "cvrplib"
    if starts & {"VEHICLE", "CUSTOMER", "CUST"}:
        return "solomon"
    if "ROUTE" in starts:
        raise InputError("this is a solution, but a problem is needed here")
    raise lines[0].error(
        f"no known format starts with {reprlib.repr(lines[0].text)}; expected tamping JSON, "
        "CVRPLIB, Solomon, or a planner's folder or workbook"
    )


def _holds_tables(path: FilePath) -> bool:
    if not os.path.isfile(path):  # looking into a pipe would use up its start
        return os.path.isdir(path)
    try:
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"  # a workbook is a zip archive
    except OSError:
        return False  # read_text says why


def _under_options(
    problem: TampingProblem,
    vehicles: int | None,
    max_vehicles: int | None,
    rounding: str | None,
    customers: int | None,
) -> TampingProblem:
    if vehicles is not None or max_vehicles is not None:
        raise InputError("a tamping problem lists its machines, so a fleet size does not apply")
    if rounding not in (None, "none"):
        raise InputError("a tamping problem is solved as given, so rounding does not apply")
    if customers is None:
        return problem
    if customers > len(problem.jobs):
        raise InputError(f"cannot keep {customers} jobs: the file has {len(problem.jobs)}")
    return replace(problem, jobs=problem.jobs[:customers])
