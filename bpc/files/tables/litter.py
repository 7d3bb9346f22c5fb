"""The files in a folder of tables that cannot be meant as input."""

import re
import zipfile
from pathlib import Path

# What editors, file managers and archivers leave, such as "._jobs.csv" and "~$jobs.xlsx".
_LEFT_BY_PROGRAMS = re.compile(
    r"\..*|~\$.*|~.*\.tmp|.*~|thumbs\.db|desktop\.ini|__macosx|icon\r", re.IGNORECASE | re.DOTALL
)
# How our own results begin. A table to which the user has appended a column is no longer one.
_OUTPUTS = {
    ".csv": re.compile("[^\n]*,format_version(,date,start_clock,end_clock,place)?\r?\n"),
    ".html": re.compile('<!DOCTYPE html>\n[^\n]*<meta name="generator" content="bpc'),
    ".json": re.compile(r'\{"schema": \d+, "instance": '),
    ".sol": re.compile("Route #1"),
}


def is_litter(path: Path) -> bool:
    """Whether a file is hidden, a lock, a backup, empty, or a result that bpc has written."""
    if _LEFT_BY_PROGRAMS.fullmatch(path.name):
        return True
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return False
        if path.stat().st_size == 0:
            return True
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
                return b">bpc</dc:creator>" in properties.read(2000)
        if output := _OUTPUTS.get(path.suffix.lower()):
            with open(path, encoding="utf-8", errors="replace", newline="") as file:
                return output.match(file.read(1000)) is not None
    except Exception:  # a damaged archive fails anywhere in zipfile
        pass  # a file that cannot be looked into is named like any other
    return False
