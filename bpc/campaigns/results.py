"""The results file: a JSON record a line, appended durably by one campaign at a time."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from bpc.errors import InputError
from bpc.files.text import FilePath

Record = dict[str, Any]

SCHEMA = 1
_START = b'{"campaign_schema":'
_REQUIRED = (
    *("run", "name", "setting", "seed", "options", "parameters", "instance_sha256", "reference"),
    *("status", "stopped_by", "objective", "lower_bound", "root_bound", "gap", "nodes", "seconds"),
    *("time_spent", "failure", "contradiction", "peak_megabytes"),
)


def read_results(*paths: FilePath) -> list[Record]:
    """Return the records of campaigns.

    A file may still be growing. Of a run that was tried again, only the last record counts. If
    several files hold the same run, as from two computers, each setting's name starts with its
    file's, so that they can be compared.

    Parameters
    ----------
    *paths
        Results files, or folders of `.jsonl` files.
    """
    files: dict[Path, dict[str, Record]] = {}
    for given in map(Path, paths):
        for path in sorted(given.glob("*.jsonl")) if given.is_dir() else [given]:
            with _naming_faults(path, "read"):
                files[path.resolve()] = _parse(path.read_bytes(), path)[0]
    merged = {key: record for records in files.values() for key, record in records.items()}
    if all(merged[key] == own for records in files.values() for key, own in records.items()):
        return list(merged.values())
    root = os.path.commonpath(list(files))
    return [
        record | {"setting": f"{path.relative_to(root).with_suffix('')}: {record['setting']}"}
        for path, records in files.items()
        for record in records.values()
    ]


class ResultsFile:
    """An open results file. `records` holds the last record of each run, by its key."""

    def __init__(self, file: BinaryIO, path: FilePath) -> None:
        self._file, self._path = file, path
        file.seek(0)
        data = file.read()
        self.records, whole = _parse(data, path)
        file.truncate(whole)
        if whole and not data[:whole].endswith(b"\n"):
            file.write(b"\n")

    def append(self, record: Record) -> None:
        """Write a record, and return once it is on the disk."""
        line = json.dumps({"campaign_schema": SCHEMA} | record, allow_nan=False) + "\n"
        with _naming_faults(self._path, "write"):
            rest = line.encode()
            while rest:
                rest = rest[self._file.write(rest) :]
            os.fsync(self._file.fileno())
        self.records[record["run"]] = json.loads(line)


@contextmanager
def appending(path: FilePath) -> Iterator[ResultsFile]:
    """Open and lock a results file, and drop what a kill left of a last line."""
    import fcntl

    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: cannot write it: it is a folder or a device, not a file")
    with _naming_faults(path, "write"):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        file = open(path, "a+b", buffering=0)  # noqa: SIM115
    with file:
        with _naming_faults(path, "write"):
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # it ends with the process
            except BlockingIOError:
                raise InputError(f"{path}: another campaign is writing to it") from None
            results = ResultsFile(file, path)
        yield results


@contextmanager
def _naming_faults(path: FilePath, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot {action} it: {error.strerror}") from None


def _parse(data: bytes, path: FilePath) -> tuple[dict[str, Record], int]:
    """Return the records by key, and the length of the data without a torn last line."""
    records: dict[str, Record] = {}
    lines = data.split(b"\n")
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            start = line.rstrip(b"\0")[: len(_START)]  # a power cut can leave zero bytes
            if number == len(lines) and _START.startswith(start) and (start or records):
                return records, len(data) - len(line)
            record = None
        place = f"{path}: line {number}"
        if not isinstance(record, dict) or "campaign_schema" not in record:
            raise InputError(f"{place} is not a record of a campaign")
        if record["campaign_schema"] != SCHEMA:
            found = record["campaign_schema"]
            raise InputError(f"{place} has schema {found!r}; this version of bpc reads {SCHEMA}")
        if missing := [key for key in _REQUIRED if key not in record]:
            raise InputError(f"{place} lacks the key {missing[0]!r}")
        records[str(record["run"])] = record
    return records, len(data)
