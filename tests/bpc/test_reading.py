import subprocess
import sys

import pytest

import bpc

MATRIX = (
    "DIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1\n2 3\nDEMAND_SECTION\n1 0\n2 1\n3 1\nSERVICE_TIME: 1\nVEHICLES: 2\n"
    "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\nDEPOT_SECTION\n1\n-1\n"
)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (" \n", {}, "the file is empty"),
        ("\n3 4 5", {}, "line 2: no known format starts with '3 4 5'"),
        ("Route #1: 1", {}, "this is a solution"),
        ('{"routes": []}', {}, "this is a solution"),
        (MATRIX, {"format": "solomon"}, "expected VEHICLE"),
        (MATRIX, {"format": "tsp"}, "format must be one of"),
        (MATRIX, {"allow_idle": True}, "--allow-idle does not apply to routing problems"),
        (MATRIX, {"customers": -1}, "customers must be a whole number"),
    ],
)
def test_the_wrong_file_or_option_is_explained(tmp_path, text, options, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(bpc.InputError, match=message):
        bpc.read(tmp_path / "f", **options)


def test_a_folder_is_a_planners_tables(examples):
    problem = bpc.read(examples / "planner", allow_idle=True, customers=2)
    assert (len(problem.jobs), problem.allow_idle) == (2, True)


def test_reading_loads_no_heavy_library(examples):
    code = (
        "import sys, bpc, bpc.cli; bpc.read(sys.argv[1]);"
        "print({'numba', 'ortools', 'networkx', 'matplotlib'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, examples / "tamping.json"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "set()\n"


def test_every_benchmark_tamping_file_reads(instances):
    paths = [path for path in instances.glob("tamping/*/*.json") if path.parent.name != "calendar"]
    assert paths
    for path in paths:
        assert f"-n{len(bpc.read(path).jobs)}-" in path.name
