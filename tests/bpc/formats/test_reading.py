import random
import re
import subprocess
import sys

import pytest

import bpc

JUNK = [
    *(
        "",
        " ",
        "\n",
        "-1",
        "0",
        "1",
        "1.5",
        "nan",
        "1e999",
        "1e12",
        "9" * 30,
        "x",
        "é",
        "²",
        "\x1b",
    ),
    *("[", "]", "{}", "[]", "null", "true", '""', '"\\ud800"', ",", ":", "#", "EOF", "Route"),
    *("DEPOT_SECTION", "VEHICLE", "EXPLICIT", "Cost"),
]
MATRIX = (
    "DIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1\n2 3\nDEMAND_SECTION\n1 0\n2 1\n3 1\nSERVICE_TIME: 1\nVEHICLES: 2\n"
    "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\nDEPOT_SECTION\n1\n-1\n"
)


def damaged(text, seed):
    """The text with a few words replaced, moved or cut off."""
    rng = random.Random(seed)
    words = re.findall(r'"[^"]*"|[\w.]+|\W', text)
    for _ in range(rng.randint(1, 3)):
        at = int(len(words) * rng.random() ** 2)  # the keywords are near the start
        words[at : at + rng.choice([0, 1, 1, 1, 5, len(words)])] = [
            rng.choice(JUNK if rng.random() < 0.7 else words)
        ]
    return "".join(words)


def assert_only_input_errors(text, path, read, cases=200):
    refused = 0
    for seed in range(cases):
        path.write_text(damaged(text, seed), encoding="utf-8")
        try:
            read(path)
        except bpc.InputError as error:
            assert str(error).startswith(f"{path}: ")
            refused += 1
    assert 0 < refused < cases


@pytest.mark.parametrize("name", ["tamping.json", "cvrp.vrp", "vrptw.txt", None])
def test_a_damaged_problem_raises_only_input_error(tmp_path, examples, name):
    text = (examples / name).read_text() if name else MATRIX
    assert_only_input_errors(text, tmp_path / "f", bpc.read)


@pytest.mark.parametrize("name", ["tamping.json", "cvrp.vrp"])
@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 1 2\nRoute #2: 3\nCost 5\n",
        '{"schema": 1, "objective": 5, "routes": [{"vehicle": "M1", "visits": []}]}',
    ],
)
def test_a_damaged_solution_raises_only_input_error(tmp_path, examples, name, text):
    problem = bpc.read(examples / name)
    assert_only_input_errors(
        text, tmp_path / "f", lambda path: bpc.check(problem, bpc.read_solution(path, problem))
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
        (MATRIX, {"allow_idle": True}, "only to tamping"),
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
    paths = list(instances.glob("tamping/*/*.json"))
    assert paths
    for path in paths:
        assert f"-n{len(bpc.read(path).jobs)}-" in path.name
