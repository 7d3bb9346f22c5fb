"""Whatever a file holds, only InputError may come out. BPC_FUZZ_CASES sets the length of a run."""

import os
import re
import shutil
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import bpc
from bpc.kinds.registry import formats

JUNK = [
    *("", " ", "\n", "\t", "-1", "0", "1", "2", "4", "1.5", "1,5", "nan", "1e999"),
    *("1e12", "1e-320"),
    *("9" * 30, "9" * 5000, "x", "é", "²", "٣", "\x1b", "\x0c", "\u2028", "\\", '"', ";", "1:30"),
    *("[", "]", "{}", "[]", "null", "true", '""', '"\\ud800"', ",", ":", "#", "EOF", "Route"),
    *("DEPOT_SECTION", "VEHICLE", "CUSTOMER", "EXPLICIT", "Cost", "TSP", "\nDISTANCE: 9\n"),
]
PROBLEMS = [
    *("tamping.json", "cvrp.vrp", "vrptw.txt", "formats/atsp.atsp", "formats/vrpb.csv"),
    *("formats/two-echelon.dat", "formats/carp.dat", "formats/gvrp.vrp", "formats/fleet.vrp"),
    *("formats/darp.txt", "formats/pvrp.txt", "formats/irp.dat", "formats/vrpsst.json"),
    "stops.csv",
    *(f"formats/{n}.txt" for n in ("mdvrp", "hfvrp", "vrpb", "li-lim", "ropke-cordeau", "tsptw")),
]
SOLUTIONS = [
    'Route #1 "type 1": 1 2\nRoute #2 "type 2": 3\nCost 5\n',
    'Route #1 "truck": 1=30 2=0.5\nRoute #2 "satellite 1": 3 4\n',
    '{"routes": [{"vehicle": "truck", "visits": ["satellite 1"], "deliveries": [4]}]}',
    "Route #1: 1 2\nRoute #2: 3\n",
    "COMMENT : Cost = 0_5\nTOUR_SECTION\n1\n3\n99\n2\n-1\nEOF\n",
    "Route #1: [1,2] [2,3]\nRoute #2: [4,5,4] [1]\n",
    '{"routes": [{"vehicle": "default", "visits": [[1, 2], [2]]}]}',
    '{"schema": 1, "objective": 5, "routes": [{"vehicle": "M1", "visits": ["J1"]}]}',
    '{"routes": [{"vehicle": "type 1", "visits": [1, 2]}]}',
    '{"routes": [{"day": 2, "visits": [1, 2], "deliveries": [4, 0.5]}]}',
    'Route #1 "day 1": 1=30 2=0.5\nRoute #2 "day 2": 3=4\n',
    "95.5\n1 1 18.13 15 0 7 1 4 0\n2 1 11.5 14 0 1 3 0\n",
]
OPTIONS = [
    *([{}] * 6),
    {"speed": 30, "capacity": 20},
    {"customers": 0},
    {"customers": 2, "ignore_capacity": True, "max_duration": 9},
    {"objective": "cumulative", "weights": "demand", "vehicles": 1},
]

CASES = int(os.environ.get("BPC_FUZZ_CASES", 25))
fuzz = settings(
    max_examples=CASES,
    derandomize="BPC_FUZZ_CASES" not in os.environ,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
# An edit is a place, a number of words to drop there, and new text or the place of a word to copy.
places = st.integers(0, 10_000)
new_words = st.sampled_from(JUNK) | st.sampled_from(JUNK[4:10]) | places | st.text(max_size=3)
edits = st.lists(
    st.tuples(places, st.sampled_from([1, 1, 1, 0, 5, 10**6]), new_words), min_size=1, max_size=3
)
stray_bytes = st.sampled_from([b""] * 5) | st.just(b"") | st.binary(max_size=2)


def damaged(text, changes):
    words = re.findall(r'"[^"]*"|[\w.]+|\W', text)
    for at, dropped, new in changes:
        word = new if isinstance(new, str) else words[new % len(words)]
        at %= len(words)
        words[at : at + dropped] = [word]
    return "".join(words).encode()


def attempt(read, place):
    try:
        read()
    except bpc.InputError as error:
        assert str(error).startswith(str(place))


@pytest.mark.parametrize("name", PROBLEMS)
@fuzz
@given(changes=edits, options=st.sampled_from(OPTIONS), stray=stray_bytes)
def test_a_damaged_problem(tmp_path, examples, name, changes, options, stray):
    path = tmp_path / "f"
    path.write_bytes(damaged((examples / name).read_text(), changes) + stray)
    attempt(lambda: bpc.read(path, **options), path)


@fuzz
@given(
    data=st.binary() | st.lists(st.sampled_from(JUNK)).map(lambda words: " ".join(words).encode()),
    format=st.sampled_from([None, *formats()]),
)
def test_anything_in_any_format(tmp_path, data, format):
    (tmp_path / "f").write_bytes(data)
    attempt(lambda: bpc.read(tmp_path / "f", format=format), tmp_path)


@pytest.mark.parametrize(
    "name",
    ["tamping.json", "cvrp.vrp", "formats/hfvrp.txt", "formats/two-echelon.dat", *PROBLEMS[9:13]],
)
@fuzz
@given(text=st.sampled_from(SOLUTIONS), changes=edits)
def test_a_damaged_solution(tmp_path, examples, name, text, changes):
    problem, path = bpc.read(examples / name), tmp_path / "f"
    path.write_bytes(damaged(text, changes))
    attempt(lambda: bpc.check(problem, bpc.read_solution(path, problem)), path)


@fuzz
@given(table=st.sampled_from(["jobs", "machines", "tracks", "places", "settings"]), changes=edits)
def test_a_damaged_table(tmp_path, examples, table, changes):
    shutil.copytree(examples / "planner", tmp_path, dirs_exist_ok=True)
    path = tmp_path / f"{table}.csv"
    path.write_bytes(damaged(path.read_text(), changes))
    attempt(lambda: bpc.read(tmp_path), tmp_path)


@pytest.fixture(scope="module")
def workbook_parts(tmp_path_factory, examples):
    book = pytest.importorskip("openpyxl").Workbook()
    for table in (examples / "planner").iterdir():
        sheet = book.create_sheet(table.stem)
        for line in table.read_text().splitlines():
            sheet.append(line.split(","))
    path = tmp_path_factory.mktemp("book") / "book.xlsx"
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@settings(fuzz, max_examples=CASES // 5)
@given(part=places, changes=edits)
def test_a_damaged_workbook(tmp_path, workbook_parts, part, changes):
    with zipfile.ZipFile(tmp_path / "f", "w") as archive:
        for index, (name, text) in enumerate(workbook_parts.items()):
            chosen = index == part % len(workbook_parts)
            archive.writestr(name, damaged(text, changes) if chosen else text)
    attempt(lambda: bpc.read(tmp_path / "f"), tmp_path)
