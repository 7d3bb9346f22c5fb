"""Do each run of a set twice in turn: with this checkout's bpc, and with another's.

Both sides start a new interpreter and use only released names, so any commit can be the other.
"""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import bpc
from bpc.campaigns import Record, Run, Table, comparison_table

OURS, THEIRS = "this checkout", "the other"
_SOLVE = """
import json, sys, bpc
path, reading, solving = json.loads(sys.argv[1])
print(json.dumps(bpc.solve(bpc.read(path, **reading), **solving).to_dict()))
"""


def in_turn(runs: list[Run], checkout: Path) -> list[Run]:
    """Return both sides of each run. Which side goes first alternates."""
    theirs = next((d for d in (checkout, checkout / "src") if (d / "bpc").is_dir()), None)
    if theirs is None:
        raise bpc.InputError(f"--against: {checkout} holds no package bpc")
    sides = [(OURS, Path(bpc.__file__).parents[1]), (THEIRS, theirs.resolve())]
    for _, packages in sides:  # a campaign cannot tell another process's compiling from a hang
        solve_with(replace(runs[0], options={**runs[0].options, "time_limit": 1}), str(packages))
    return [
        replace(run, setting=side, function=solve_with, arguments={"packages": str(packages)})
        for index, run in enumerate(runs)
        for side, packages in (sides[::-1] if index % 2 else sides)
    ]


def solve_with(run: Run, packages: str) -> Record:
    """Solve with the bpc in a folder."""
    solving = {key: value for key, value in run.options.items() if key not in run.read_options}
    task = json.dumps([str(run.path), run.read_options, solving])
    environment = os.environ | {"PYTHONPATH": packages}
    output = subprocess.check_output([sys.executable, "-P", "-c", _SOLVE, task], env=environment)
    return json.loads(output)


def comparison(records: list[Record]) -> Table:
    """Return our measures over theirs, with plain geometric means."""
    return comparison_table(records, THEIRS, OURS, shift=0)
