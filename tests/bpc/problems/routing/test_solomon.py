import pytest

import bpc

FLEET = "VEHICLE\nNUMBER CAPACITY\n3 50\n"
HEADINGS = "CUSTOMER\nCUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
ROWS = "0 0 0 0 0 100 0\n1 2 3 10 5 20 1.5\n2 -3 4 20 30 30 2\n"
TINY = "tiny\n" + FLEET + HEADINGS + ROWS


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "tiny.vrp").write_text(text)
        return bpc.read(tmp_path / "tiny.vrp", **options)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        TINY,
        TINY.lower() + "eof",
        TINY.replace(" ", "\t").replace("\n", "\n \n"),
        TINY.removeprefix("tiny\n"),
        TINY.replace(FLEET, "VEHICLE NUMBER 3\nCAPACITY 50\n"),
        TINY.replace(FLEET, "VEHICLE\nCAPACITY NUMBER\n50 3\n"),
        TINY.replace("\n2 ", "\n3 ").replace("\n1 ", "\n2 ").replace("\n0 ", "\n1 "),
    ],
)
def test_spellings_of_one_file_give_one_problem(read, text):
    problem = read(text)
    assert problem.distance.tolist() == [[0, 3.6, 5], [3.6, 0, 5], [5, 5, 0]]
    assert problem.travel_time.tolist() == problem.distance.tolist()
    assert problem.demand.tolist() == [0, 10, 20]
    assert problem.time_windows.tolist() == [[0, 100], [5, 20], [30, 30]]
    assert problem.service_time.tolist() == [0, 1.5, 2]
    assert (problem.name, problem.capacity, problem.max_vehicles) == ("tiny", 50, 3)


def test_the_first_customers_are_kept(read):
    assert read(TINY, customers=1).time_windows.tolist() == [[0, 100], [5, 20]]
    with pytest.raises(bpc.InputError, match="cannot keep 3 customers: the file has 2"):
        read(TINY, customers=3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 50", "50", "line 2: .* NUMBER and CAPACITY, with one value each"),
        ("CAPACITY\n3 50", "CAPACITY SPEED\n3 50 2", "line 3: 'SPEED' .* is not supported"),
        ("READY TIME DUE DATE", "DUE DATE READY TIME", "line 6: the columns must be"),
        ("5 20 1.5", "5 20", "line 8: .* but this has 6"),
        ("5 20", "21 20", "line 8: node 1 is due at 20, before it is ready at 21"),
        ("3 10", "3 ten", "line 8: the demand of node 1 must be a finite number, not 'ten'"),
        ("\n2 -3", "\n1 -3", "line 9: node 1 is given twice"),
        ("\n2 -3", "\n3 -3", "line 9: .* node 2 is missing"),
        ("0 0 0 0 0 100 0\n", "", "line 7: node 1 is the depot"),
        (ROWS, "", "line 6: the table has no rows"),
    ],
)
def test_a_fault_is_named_with_its_place(read, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read(TINY.replace(old, new))


def test_the_vehicle_block_may_come_last(tmp_path, examples):
    text = (examples / "vrptw.txt").read_text()
    block = text[text.index("VEHICLE") : text.index("CUSTOMER")]
    (tmp_path / "f").write_text(text.replace(block, "") + block + "EOF")
    moved, usual = bpc.read(tmp_path / "f"), bpc.read(examples / "vrptw.txt")
    assert (moved.capacity, moved.max_vehicles) == (usual.capacity, usual.max_vehicles)
    assert moved.time_windows.tolist() == usual.time_windows.tolist()
