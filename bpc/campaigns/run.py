"""One run of a campaign: an instance, how to solve it, and what makes it that run."""

import hashlib
import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from bpc.campaigns.references import Reference
from bpc.errors import InputError
from bpc.files.text import suggestion
from bpc.kinds import registry
from bpc.kinds.problem import Problem
from bpc.parameters import Parameters
from bpc.reading import read
from bpc.result import Result, plain
from bpc.solutions import read_solution

SOLUTION_OPTIONS = ("initial", "debug_solution")  # each names a file
SOLVE_OPTIONS = ("method", "upper_bound", *SOLUTION_OPTIONS)
_DEFAULTS = {setting.name: setting.default for setting in fields(Parameters)}
_UNCHANGED = {**_DEFAULTS, "method": "bpc"}


@dataclass(frozen=True)
class Run:
    """An instance, and how to solve it.

    Attributes
    ----------
    path
        The instance's file, or a folder of tables.
    options
        Keywords of `bpc.read`, fields of `bpc.Parameters`, `method`, `upper_bound`, and the files
        `initial` and `debug_solution`. `vehicles` and `max_vehicles` may be "name", for the K in
        a name such as A-n32-k5.
    setting
        The name under which reports group the run.
    reference
        What the result must not contradict.
    function
        Called as ``function(run, **arguments)`` in place of bpc, for another solver or another
        measurement. It returns a `Result`, or a dictionary of JSON data that goes into the
        record. It must be importable, so not defined in the main script.
    arguments
        JSON data for `function`.
    name
        The instance in reports. By default, the file's name without its suffix.
    """

    path: Path
    options: Mapping[str, Any] = field(default_factory=dict)
    setting: str = "default"
    reference: Reference | None = None
    function: Callable[..., Result | Mapping[str, Any]] | None = None
    arguments: Mapping[str, Any] = field(default_factory=dict)
    name: str = ""

    def __post_init__(self) -> None:
        path = Path(os.path.abspath(self.path))
        options = checked_options(self.options)
        for key in ("vehicles", "max_vehicles"):
            if options.get(key) == "name":
                options[key] = _fleet_in_name(path)
        if self.function is not None and re.search("^__main__:|<", self.function_name or ""):
            raise InputError(f"function must be importable from a module: {self.function_name}")
        object.__setattr__(self, "path", path)
        object.__setattr__(self, "options", options)
        object.__setattr__(self, "arguments", _json_data(self.arguments))
        object.__setattr__(self, "name", self.name or path.stem)

    @property
    def function_name(self) -> str | None:
        """`function` as "module:name"."""
        if self.function is None:
            return None
        name = getattr(self.function, "__qualname__", "<not a function>")
        return f"{self.function.__module__}:{name}"

    @property
    def read_options(self) -> dict[str, Any]:
        """The options that are keywords of `bpc.read`."""
        return {key: value for key, value in self.options.items() if key in _read_options()}

    @property
    def parameters(self) -> Parameters:
        """The solver's parameters."""
        return _parameters(self.options)

    def read(self) -> Problem:
        """Read the instance under the run's options."""
        return read(self.path, **self.read_options)

    def solve(self, problem: Problem) -> Result:
        """Solve a problem under the run's options, in this process.

        Parameters
        ----------
        problem
            Usually what `read` returned.
        """
        from bpc.solver import solve

        given = {key: self.options[key] for key in SOLVE_OPTIONS if key in self.options}
        for key in given.keys() & SOLUTION_OPTIONS:
            given[key] = read_solution(given[key], problem)
        return solve(problem, parameters=self.parameters, **given)

    def key(self, instance_hash: str) -> str:
        """Return what identifies the run in a results file, wherever its files lie."""
        hashes = {key: content_hash(path) for key, path in named_files(self.options).items()}
        options = {**self.options, **hashes}
        parts = [instance_hash, self.name, self.setting, options, self.function_name]
        text = json.dumps([*parts, self.arguments], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]


def checked_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return a run's options as JSON data without the defaults, so that equal runs look equal."""
    known = (*_read_options(), *SOLVE_OPTIONS, *_DEFAULTS)
    for key in options:
        if key not in known:
            raise InputError(f"there is no option {key!r}{suggestion(str(key), known)}")
    given = _json_data({key: value for key, value in options.items() if value is not None})
    _parameters(given)
    if given.get("method", "bpc") not in (methods := registry.methods()):
        raise InputError(f"method must be one of {', '.join(methods)}, not {given['method']!r}")
    given |= {key: os.path.abspath(path) for key, path in named_files(given).items()}
    switches = {name: False for name, option in registry.options().items() if option.type is bool}
    return {
        key: plain(value) if isinstance(value, float) else value
        for key, value in given.items()
        if value != (_UNCHANGED | switches).get(key)
    }


def named_files(options: Mapping[str, Any]) -> dict[str, Path]:
    """Return the options that name a file."""
    files = {key: Path(str(options[key])) for key in SOLUTION_OPTIONS if key in options}
    for name, option in registry.options().items():
        if (
            option.file
            and isinstance(path := options.get(name), str)
            and path not in option.choices
        ):
            files[name] = Path(path)
    return files


def contents(path: Path) -> dict[str, bytes]:
    """Return the bytes of a file, or of a folder's tables, by their paths from its parent."""
    try:
        tables = (file for file in path.glob("*") if file.suffix.lower() == ".csv")
        files = sorted(tables) if path.is_dir() else [path]
        return {file.relative_to(path.parent).as_posix(): file.read_bytes() for file in files}
    except OSError as error:
        raise InputError(f"{error.filename}: cannot read it: {error.strerror}") from None


def content_hash(path: Path) -> str:
    """Return the SHA-256 of a file, or of a folder's tables one after the other."""
    return hashlib.sha256(b"\0".join(contents(path).values())).hexdigest()


def _read_options() -> list[str]:
    return [*registry.options(), "format", "encoding"]


def _parameters(options: Mapping[str, Any]) -> Parameters:
    return Parameters(**{key: value for key, value in options.items() if key in _DEFAULTS})


def _json_data(values: Mapping[str, Any]) -> dict[str, Any]:
    def convert(value: Any) -> Any:
        return value.tolist() if hasattr(value, "tolist") else os.fspath(value)

    data = {}
    for key, value in values.items():
        try:
            data[key] = json.loads(json.dumps(value, default=convert, allow_nan=False))
        except (TypeError, ValueError):
            raise InputError(f"{key} must be text, a finite number or a list: {value!r}") from None
    return data


def _fleet_in_name(path: Path) -> int:
    match = re.search(r"-k(\d{1,9})\b", path.stem, re.IGNORECASE)
    if match is None:
        raise InputError(f"{path}: the name gives no number of vehicles, as A-n32-k5 does")
    return int(match[1])
