"""Read a problem file of any format under the user's options."""

import os
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Protocol

from numpy.typing import ArrayLike

from bpc.errors import InputError
from bpc.files.json_text import looks_like_json
from bpc.files.text import FilePath, naming, read_text, require_encoding, valid_unicode
from bpc.problems import Problem, TampingProblem
from bpc.problems.routing.formats.cvrplib import parse_cvrplib
from bpc.problems.routing.formats.hfvrp import parse_hfvrp
from bpc.problems.routing.formats.mdvrp import parse_mdvrp
from bpc.problems.routing.formats.options import Options
from bpc.problems.routing.formats.pdptw import parse_li_lim, parse_ropke_cordeau
from bpc.problems.routing.formats.recognition import recognise
from bpc.problems.routing.formats.solomon import parse_solomon
from bpc.problems.routing.formats.tsptw import parse_tsptw
from bpc.problems.routing.formats.vrpb import parse_vrpb, parse_vrpb_csv
from bpc.problems.tamping.json_file import parse_tamping
from bpc.problems.two_echelon.reading import parse_two_echelon


class Contents(Protocol):
    """What a file holds, before the user's options are applied."""

    def problem(self, options: Options) -> Problem:
        """Return the problem under the options, and refuse those that do not apply."""


@dataclass(frozen=True)
class _Tamping:
    stated: TampingProblem

    def problem(self, options: Options) -> TampingProblem:
        if options.vehicles is not None or options.max_vehicles is not None:
            raise InputError("a tamping problem lists its machines, so a fleet size does not apply")
        if options.rounding not in (None, "none"):
            raise InputError("a tamping problem is solved as given, so rounding does not apply")
        options.refuse_others(("rounding", "customers", "allow_idle"), "a tamping problem")
        problem, count = self.stated, options.customers
        if count is not None and count > len(problem.jobs):
            raise InputError(f"cannot keep {count} jobs: the file has {len(problem.jobs)}")
        if count is None and not options.allow_idle:
            return problem
        allow_idle = options.allow_idle or problem.allow_idle
        return replace(problem, jobs=problem.jobs[:count], allow_idle=allow_idle)


# A new format needs a line here and a rule in `recognise`. A parser gets the text and a name.
_PARSERS: dict[str, Callable[[str, str], Contents]] = {
    "tamping": lambda text, name: _Tamping(parse_tamping(text, name)),
    "cvrplib": parse_cvrplib,
    "solomon": parse_solomon,
    "mdvrp": parse_mdvrp,
    "hfvrp": parse_hfvrp,
    "vrpb": parse_vrpb,
    "vrpb-csv": parse_vrpb_csv,
    "li-lim": parse_li_lim,
    "ropke-cordeau": parse_ropke_cordeau,
    "tsptw": parse_tsptw,
    "two-echelon": parse_two_echelon,
}
FORMATS = ("planner", *_PARSERS)


def read(
    path: FilePath,
    *,
    vehicles: int | None = None,
    max_vehicles: int | None = None,
    fewest_vehicles: bool = False,
    rounding: str | None = None,
    customers: int | None = None,
    objective: str | None = None,
    weights: FilePath | ArrayLike | None = None,
    ignore_capacity: bool = False,
    open_routes: bool = False,
    max_duration: float | None = None,
    multi_trip: bool = False,
    penalty: float | None = None,
    allow_idle: bool = False,
    format: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem from a file.

    Parameters
    ----------
    path
        A file in one of the formats of docs/formats.md, or a planner's folder or workbook.
    vehicles, max_vehicles
        Use exactly, or at most, this many routes. With neither, the format's own rule holds.
    fewest_vehicles
        Use as few routes as possible, and only then minimise the cost.
    rounding
        "nearest", "trunc1" or "none". By default, that of the format's published values.
    customers
        Keep only the first so many customers or jobs.
    objective
        "distance", the default, or "cumulative": the sum of the times at which services start.
        That takes `vehicles` from a name such as A-n32-k5, unless a fleet size is given.
    weights
        Of the customers in the cumulative objective: "demand", or one number for each customer
        of the file, as a list or in a text file.
    ignore_capacity
        Let a vehicle carry any load.
    open_routes
        End each route at its last customer.
    max_duration
        Longest duration of a route, in place of the file's own limit.
    multi_trip
        Let each of `max_vehicles` vehicles drive several routes, within `max_duration` in all.
    penalty
        Let any customer be left out at this cost.
    allow_idle
        Let a tamping machine do no job.
    format
        The format's name. By default it is recognised from the content.
    encoding
        The code page of a file that is not Unicode, such as "cp1250".

    Raises
    ------
    InputError
        If the file is not valid, uses a feature that is not supported, or does not fit an option.
    """
    given = locals()
    options = Options(**{option.name: given[option.name] for option in fields(Options)})
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name, not {reprlib.repr(path)}")
    if format is not None and format not in FORMATS:
        raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if encoding is not None:
        require_encoding(encoding)
    notes: list[str] = []
    contents = _contents(path, format, encoding, notes)
    with naming(path):
        problem = contents.problem(options)
    return replace(problem, notes=(*notes, *problem.notes)) if notes else problem


def _contents(
    path: FilePath, format: str | None, encoding: str | None, notes: list[str]
) -> Contents:
    if format == "planner" or (format is None and _holds_tables(path)):
        from bpc.problems.tamping.planner.reading import read_planner

        return _Tamping(read_planner(Path(path), encoding=encoding))
    text = read_text(path, encoding, holds_names=looks_like_json, notes=notes)
    with naming(path):
        return _PARSERS[format or recognise(text)](text, _name(Path(path)))


def _name(path: Path) -> str:
    # In rc201.0 the digits are part of the name, and no file type.
    name = path.name if path.suffix[1:].isdecimal() else path.stem
    return valid_unicode(name)


def _holds_tables(path: FilePath) -> bool:
    if not os.path.isfile(path):  # looking into a pipe would use up its start
        return os.path.isdir(path)
    try:
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"  # a workbook is a zip archive
    except OSError:
        return False  # read_text says why
