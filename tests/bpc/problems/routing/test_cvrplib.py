import numpy as np
import pytest

import bpc

HEADER = "NAME : tiny\nTYPE : CVRP\nDIMENSION : 4\nCAPACITY : 10\n"
POINTS = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 -1 1\n4 0 2.5\n"
LOADS = "DEMAND_SECTION\n1 0\n2 4\n3 5\n4 6\nDEPOT_SECTION\n1\n-1\n"
TINY = HEADER + POINTS + LOADS + "EOF\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 5 6\n3 7 8\n4 9 9\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "file").write_text(text)
        return bpc.read(tmp_path / "file", **options)

    return read_text


def explicit(layout, weights):
    matrix = f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    return HEADER + "EDGE_WEIGHT_TYPE: EXPLICIT\n" + matrix + LOADS


@pytest.mark.parametrize(
    "text",
    [
        TINY,
        TINY.lower(),
        TINY.replace(" ", "\t").replace("\n", " \n\n"),
        TINY.replace(" : ", " ").replace("SECTION", "SECTION :"),
        TINY.replace("-1\nEOF\n", ""),
        TINY.replace("DEPOT_SECTION\n1\n-1\n", ""),
        TINY.replace("2 4\n3 5\n", "3 5\n2 4\n"),
        "# remark\n" + LOADS + POINTS + HEADER,
        HEADER + "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n0 0 0\n1 3 4\n2 -1 1\n3 0 2.5\n"
        "DEMAND_SECTION\n0 0\n1 4\n2 5\n3 6\nDEPOT_SECTION\n0\n-1\n",
        HEADER + "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 3 4\n2 -1 1\n3 0 0\n4 0 2.5\n"
        "DEMAND_SECTION\n1 4\n2 5\n3 0\n4 6\nDEPOT_SECTION\n3\n-1\n",
    ],
)
def test_spellings_of_one_file_give_one_problem(read, text):
    problem = read(text)
    assert problem.distance.tolist() == [[0, 5, 1, 3], [5, 0, 5, 3], [1, 5, 0, 2], [3, 3, 2, 0]]
    assert problem.demand.tolist() == [0, 4, 5, 6]
    assert problem.coordinates[1].tolist() == [3, 4]
    assert (problem.name, problem.capacity, problem.rounding) == ("tiny", 10, "nearest")
    assert problem.vehicles is problem.max_vehicles is None


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999 4\n5 2 4 9999 6.5 3\n5 6.5 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6.5"),
        ("LOWER_COL", "1 2 3 4 5 6.5"),
        ("LOWER_ROW", "1\n2 4\n3 5 6.5"),
        ("UPPER_COL", "1 2\n4 3\n5 6.5"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6.5 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6.5 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6.5 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6.5 0"),
    ],
)
def test_every_matrix_layout(read, layout, weights):
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6.5], [3, 5, 6.5, 0]]
    assert read(explicit(layout, weights)).distance.tolist() == expected


def test_an_asymmetric_matrix_follows_a_moved_depot(read):
    text = explicit("FULL_MATRIX", " ".join(map(str, range(16))))
    text = text.replace("1 0\n2 4\n", "1 4\n2 0\n").replace("1\n-1", "2\n-1")
    assert read(text).distance[:2].tolist() == [[0, 4, 6, 7], [1, 0, 2, 3]]


@pytest.mark.parametrize(
    ("metric", "row"),
    [
        ("CEIL_2D", [0, 5, 2, 3]),
        ("FLOOR_2D", [0, 5, 1, 2]),
        ("MAN_2D", [0, 7, 2, 3]),
        ("MAX_2D", [0, 4, 1, 3]),
    ],
)
def test_other_metrics(read, metric, row):
    assert read(TINY.replace("EUC_2D", metric)).distance[0].tolist() == row


def test_options_override_the_file(read):
    text = "VEHICLES : 3\n" + TINY
    assert read(text).max_vehicles == 3
    problem = read(text, vehicles=2, rounding="none", customers=2)
    assert (problem.vehicles, problem.max_vehicles) == (2, None)
    assert problem.distance[0].tolist() == [0, 5, np.sqrt(2)]


def test_time_windows_and_service_times(read):
    problem = read(WINDOWS + "SERVICE_TIME : 2\n" + TINY)
    assert problem.time_windows.tolist() == [[0, 99], [5, 6], [7, 8], [9, 9]]
    assert problem.service_time.tolist() == [0, 2, 2, 2]
    problem = read(WINDOWS + "SERVICE_TIME_SECTION\n1 0\n2 1\n3 2\n4 3\n" + TINY)
    assert problem.service_time.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EOF", "VEHICLES_MAX_RELOADS : 2", "line 19: VEHICLES_MAX_RELOADS .* is not supported"),
        ("EOF", "DISTANCE : 50\n" + WINDOWS, "line 19: DISTANCE with time windows is not"),
        ("EOF", "EOF\nDISTANCE : 50", "line 20: there is more text after EOF"),
        ("EOF", "CAPACITY : 11", "line 19: CAPACITY is given twice, first on line 4"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1", "line 19: .* set the type to EXPLICIT"),
        ("EOF", WINDOWS.replace("7 8", "8 7"), "line 22: the window closes at 7"),
        ("CAPACITY", "CAPACTY", "line 4: unknown keyword 'CAPACTY'; did you mean 'CAPACITY'"),
        ("CAPACITY : 10\n", "", "CAPACITY is missing"),
        ("CVRP", "PDPTW", "line 2: TYPE 'PDPTW' is not supported"),
        ("CVRP", "VRPTW", "TIME_WINDOW_SECTION is missing"),
        ("EUC_2D", "XRAY1", "line 5: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        ("DIMENSION : 4", "DIMENSION : 1000000000", "line 3: .* beyond the limit"),
        ("DIMENSION : 4", "DIMENSION : 5", "line 6: NODE_COORD_SECTION has no row for node 5"),
        ("DIMENSION : 4", "DIMENSION : 3", "line 10: there is no node 4"),
        ("2 3 4", "2 nan 4", "line 8: the x of node 2 must be a finite number"),
        ("2 3 4", "2 3", "line 8: .* but this has 2"),
        ("2.5", "2,5", "line 10: .*use a decimal point"),
        ("3 5", "3 -5", "line 14: the demand of node 3 must not be negative"),
        ("3 5", "2 5", "line 14: node 2 is given twice"),
        ("1\n-1", "2\n-1", "line 13: node 2 is the depot, so its demand must be 0"),
        ("1\n-1", "1\n1\n-1", "line 18: the depot 1 is given twice"),
        ("DEPOT_SECTION\n1\n-1\nEOF\n", "", "DEPOT_SECTION is missing"),
    ],
)
def test_a_fault_is_named_with_its_place(read, old, new, message):
    with pytest.raises(bpc.InputError, match=f"file: {message}"):
        read(TINY.replace(old, new))


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("1 2 3 4 5", "has 5 numbers, but LOWER_ROW with DIMENSION 4 needs 6"),
        ("1 2 3\n4 -5 6", "line 9: weight 2 must not be negative"),
        ("1 2 3\nnan 5 6", "line 9: weight 1 must be a finite number"),
        ("1 2 3\n4 5 1_0", "line 9: weight 3 must be a finite number"),
    ],
)
def test_a_fault_in_a_matrix_is_named(read, weights, message):
    with pytest.raises(bpc.InputError, match=message):
        read(explicit("LOWER_ROW", weights))
