"""From files, folders and settings to the runs of a campaign."""

import glob
import logging
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from bpc.campaigns.references import Reference, read_references, reference_beside
from bpc.campaigns.run import Run, checked_options, named_files
from bpc.errors import InputError
from bpc.files.text import FilePath, naming, read_text, suggestion
from bpc.kinds.registry import kinds
from bpc.reading import read

SCHEMA = 1
TIME_LIMIT = 3600  # without one, a run that hangs would hold up the campaign for ever

_KEYS = {
    "schema": (int, "a whole number"),
    "instances": (list, "a list of files, folders or patterns"),
    "seeds": (list, "a list of whole numbers"),
    "references": (str, "the name of a CSV file"),
    "proven": (bool, "true or false"),
    "options": (dict, "a table"),
    "settings": (dict, "a table of tables, such as [settings.fast]"),
}
_ALWAYS_INSTANCES = (".vrp", ".tsp", ".atsp")
_NEVER_INSTANCES = (".sol", ".toml", ".jsonl", ".md", ".py", ".pyc", ".png", ".svg", ".pdf", ".log")

logger = logging.getLogger(__name__)


def plan_runs(
    instances: FilePath | Iterable[FilePath],
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    seeds: Iterable[int] | None = None,
    references: FilePath | None = None,
    proven: bool = False,
    **options: Any,
) -> list[Run]:
    """Return a run for each instance, setting and seed.

    Parameters
    ----------
    instances
        Files, patterns such as ``"A/*.vrp"``, or folders, which are searched to any depth.
    settings
        The options of each setting, by its name.
    seeds
        By default there is one run, with the seed in the options.
    references
        A CSV file for `read_references`. By default, the .sol file beside each instance is used.
    proven
        Whether the references are optima, unless their file says. If not, they may be beaten.
    **options
        The `Run.options` of all settings, which a setting's own override. The time limit is an
        hour unless given.
    """
    common = {"time_limit": TIME_LIMIT} | {k: v for k, v in options.items() if v is not None}
    checked_options(common)
    merged = {name: common | dict(own) for name, own in (settings or {"default": {}}).items()}
    for name, values in merged.items():
        with naming(f"setting {name!r}"):
            checked_options(values)
    seeded = [{}] if seeds is None else [{"seed": seed} for seed in seeds]
    if not seeded:
        raise InputError("seeds is empty")
    table = None if references is None else read_references(references, proven=proven)

    runs = []
    for path in _find(instances, options.get("format")):
        beside: dict[str, Reference | None] = {}
        if table is not None and not table.keys() & {path.stem, path.name}:
            logger.info("%s has no row for %s", references, path.stem)
        for name, values in merged.items():
            run = Run(path, values, name)
            if table is not None:
                reference = table.get(path.stem) or table.get(path.name)
            elif (posed := repr(run.read_options)) in beside:
                reference = beside[posed]
            else:
                reference = beside[posed] = reference_beside(path, run.read_options, proven)
            runs += [replace(run, options=values | seed, reference=reference) for seed in seeded]
    return runs


def read_campaign(path: FilePath, **overrides: Any) -> list[Run]:
    """Return the runs of a campaign.

    Parameters
    ----------
    path
        A TOML file. The paths in it start from its own folder.
    **overrides
        Keywords of `plan_runs`, which win over the file.
    """
    text, folder = read_text(path), Path(path).parent
    with naming(path):
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(str(error)) from None
        _validate(data)
        options = _table(data, "options", folder)
        settings = {
            name: _table(data["settings"], name, folder) for name in data.get("settings", ())
        }
        given = {key: value for key, value in overrides.items() if value is not None}
        planned = {
            "settings": {
                name: {key: value for key, value in own.items() if key not in given}
                for name, own in settings.items()
            },
            "seeds": None if "seed" in given else data.get("seeds"),
            "references": folder / data["references"] if "references" in data else None,
            "proven": data.get("proven", False),
        }
        instances = [
            folder / name if (folder / name).exists() else Path(glob.escape(str(folder)), name)
            for name in data["instances"]
        ]
        return plan_runs(instances, **(options | planned | given))


def _validate(data: dict[str, Any]) -> None:
    for key, value in data.items():
        if key not in _KEYS:
            hint = suggestion(key, _KEYS) or "; options of the runs go under [options]"
            raise InputError(f"a campaign has no key {key!r}{hint}")
        if type(value) is not _KEYS[key][0]:
            raise InputError(f"{key} must be {_KEYS[key][1]}, not {value!r}")
    if data.get("schema", SCHEMA) != SCHEMA:
        raise InputError(f"schema is {data['schema']}, but this version of bpc reads {SCHEMA}")
    if not data.get("instances") or not all(isinstance(name, str) for name in data["instances"]):
        raise InputError(f"instances must be {_KEYS['instances'][1]}")


def _table(parent: dict[str, Any], name: str, folder: Path) -> dict[str, Any]:
    table = parent.get(name, {})
    if not isinstance(table, dict):
        raise InputError(f"settings must be {_KEYS['settings'][1]}, but {name} is {table!r}")
    with naming(f"table {name!r}"):
        checked_options(table)
    return table | {key: folder / path for key, path in named_files(table).items()}


def _find(instances: FilePath | Iterable[FilePath], format: str | None) -> list[Path]:
    found: list[Path] = []
    for given in [instances] if isinstance(instances, str | os.PathLike) else instances:
        if os.path.isfile(given) and Path(given).suffix.lower() != ".sol":
            found.append(Path(given))
            continue
        names = [given] if os.path.exists(given) else glob.glob(str(given), recursive=True)
        if not names:
            raise InputError(f"{given}: there is no such file or folder")
        within = [path for name in sorted(map(Path, names)) for path in _within(name, format)]
        if not within and Path(given).suffix.lower() != ".sol":  # which a shell's A/* includes
            raise InputError(f"{given}: there is no instance here")
        found += within
    if not found:
        raise InputError("there is no instance to solve")
    return list(dict.fromkeys(found))


def _within(path: Path, format: str | None) -> Iterator[Path]:
    """Yield the instances at or below a path, which may lie among solutions, tables and notes."""
    if path.is_dir():
        entries = sorted(entry for entry in path.glob("*") if not entry.name.startswith("."))
        tables = {f"{kind.tables[0].name}.csv" for kind in kinds() if kind.tables}
        if any(entry.name.lower() in tables for entry in entries) or not _fault(path, None):
            yield path
        else:
            yield from (found for entry in entries for found in _within(entry, format))
    elif path.is_file() and path.suffix.lower() not in _NEVER_INSTANCES:
        fault = None if path.suffix.lower() in _ALWAYS_INSTANCES else _fault(path, format)
        if fault:
            logger.info("left out %s", fault)
        else:
            yield path


def _fault(path: Path, format: str | None) -> str | None:
    try:
        read(path, format=format)
    except InputError as error:
        return str(error)
    return None
