"""Read a problem file of any format under the user's options."""

import logging
import os
import re
import reprlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from bpc.errors import InputError
from bpc.files.json_text import looks_like_json
from bpc.files.tables.names import holds
from bpc.files.text import FilePath, naming, read_text, require_encoding, suggestion
from bpc.inputs.validation import whole_number
from bpc.kinds import registry
from bpc.kinds.kind import Kind
from bpc.kinds.problem import Problem
from bpc.kinds.source import Source

logger = logging.getLogger(__name__)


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
    capacity: float | None = None,
    speed: float | None = None,
    format: str | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Problem:
    """Read a problem from a file.

    Parameters
    ----------
    path
        A file in a format of docs/reference/formats.md, or a folder or workbook of tables.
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
    capacity
        That of every vehicle, in place of the file's own.
    speed
        In km/h, for a table of stops whose vehicles have none.
    format
        The format's name. By default it is recognised from the content.
    encoding
        The code page of a file that is not Unicode, such as "cp1250".
    **options
        Those of any other kind of problem that is installed.

    Raises
    ------
    InputError
        If the file is not valid, uses a feature that is not supported, or does not fit an option.
    """
    named = dict(locals())
    for name in ("path", "format", "encoding", "options"):
        del named[name]
    given = _given(named | options)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file name, not {reprlib.repr(path)}")
    formats = registry.formats()
    if format is not None and format not in list(formats):
        raise InputError(f"format must be one of {', '.join(formats)}, not {format!r}")
    if encoding is not None:
        require_encoding(encoding)
    notes: list[str] = []
    tables = _holds_tables(path) if format is None else format == formats[format].table_format
    text = "" if tables else read_text(path, encoding, holds_names=looks_like_json, notes=notes)
    source = Source(Path(path), text, tables, format or "", encoding)
    with naming(path):
        kind, source = (formats[format], source) if format else _recognised(source)
        for name in given.keys() - {option.name for option in kind.options}:
            raise InputError(f"--{name.replace('_', '-')} does not apply to {kind.name} problems")
    try:
        problem: Problem = kind.read(source, **given)
    except InputError as error:
        named_itself = str(error).startswith(str(source.path))  # with table and row
        raise InputError(str(error) if named_itself else f"{path}: {error}") from None
    if notes:
        object.__setattr__(problem, "notes", (*notes, *problem.notes))
    return problem


def _given(options: dict[str, Any]) -> dict[str, Any]:
    """Return the options that are set. A reader may rely on the least value of a count."""
    given = {name: v for name, v in options.items() if v is not None and v is not False}
    known = registry.options()
    for name, value in given.items():
        if name not in known:
            raise InputError(f"there is no option {name!r}{suggestion(name, known)}")
        if known[name].type is int:
            given[name] = whole_number(value, name, least=int(known[name].least))
    return given


def _recognised(source: Source) -> tuple[Kind[Any], Source]:
    if not source.holds_tables and not source.head:
        raise InputError("the file is empty")
    for kind in _by_tables(source) if source.holds_tables else registry.kinds():
        try:
            found = kind.recognise(source)
        except Exception as error:  # it was asked about a file that may be anything
            logger.warning("%s failed to look at %s: %r", kind.name, source.path, error)
            continue
        if found:
            name = found if isinstance(found, str) else registry.formats_of(kind)[0]
            return kind, replace(source, format=name)
    if source.holds_tables:
        raise InputError("no kind of problem is read from these tables")
    if any(re.match(r"route\b", line.text, re.IGNORECASE) for line in source.head):
        raise InputError("this is a solution, but a problem is needed here")
    raise source.head[0].error(
        f"no known format starts with {reprlib.repr(source.head[0].text)}; "
        "name the format with --format to learn what is wrong with the file"
    )


def _by_tables(source: Source) -> list[Kind[Any]]:
    """Return the kinds that read tables, those first that come nearest to having theirs."""

    def fit(kind: Kind[Any]) -> tuple[bool, int, bool]:
        found = [any(holds(title, own) for title in source.titles) for own in kind.tables]
        could_be_whole = len(source.titles) >= sum(own.required for own in kind.tables)
        return found[0], sum(found), could_be_whole

    return sorted((kind for kind in registry.kinds() if kind.tables), key=fit, reverse=True)


def _holds_tables(path: FilePath) -> bool:
    if not os.path.isfile(path):  # looking into a pipe would use up its start
        return os.path.isdir(path)
    try:
        with open(path, "rb") as file:
            return file.read(4) == b"PK\x03\x04"  # a workbook is a zip archive
    except OSError:
        return False  # read_text says why
