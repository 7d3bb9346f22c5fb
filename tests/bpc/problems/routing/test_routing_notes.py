"""What the readers of routing files say about their input, and the times that they take."""

import pytest

import bpc
from bpc.problems.routing.formats.cvrplib import parse_cvrplib
from bpc.problems.routing.formats.pdptw import parse_li_lim, parse_ropke_cordeau
from bpc.problems.routing.formats.solomon import parse_solomon
from bpc.problems.routing.formats.tsptw import parse_tsptw

DEGREES = [(52.52, 13.40), (52.45, 13.30), (52.60, 13.52), (52.39, 13.06)]
GRID = [(0, 0), (10, 3), (20, 7), (4, 30)]
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 99\n4 0 99\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "f").write_bytes(text if isinstance(text, bytes) else text.encode())
        return bpc.read(tmp_path / "f", **options)

    return read


def tour(points, metric="EUC_2D"):
    rows = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, 1))
    head = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {metric}\n"
    return f"{head}NODE_COORD_SECTION\n{rows}"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (tour(DEGREES), {}, "'nearest' wipes out the distance from 4 of 4 nodes"),
        (tour(DEGREES), {"customers": 2}, "3 of 3 nodes to their nearest neighbour; give --round"),
        (tour([(0, 0), *DEGREES]), {}, "4 of 5 nodes"),
        (tour([(0, 0), (0, 0.05)]), {"rounding": "trunc1"}, "'trunc1' wipes out"),
        (tour(DEGREES, "FLOOR_2D"), {}, "write EUC_2D and give --rounding none"),
        (tour(DEGREES, "CEIL_2D"), {}, "CEIL_2D wipes out"),
        ("1,9,1,0\n1,1,9,1,0\n0,0 0.1,0\n0.2,0,1\n", {"rounding": "nearest"}, "wipes out"),
        (tour(GRID) + WINDOWS, {}, "published values with time windows use trunc1"),
        (
            "2 1 1 1\n0 9\n1 3 4 0 1\n2 0 0 0 0 0 0 60 480\n",
            {"customers": 1},
            "line 4: '0 0 60 480' after the depot's demand was not read",
        ),
        (
            "node_id,type,x,y,demand,Q,k,open\n0,0,0,0,0,9,1,\n1,1,3,4,1,,,8\n",
            {},
            "the column 'open' was not read",
        ),
        (
            "node_id,type,x,y,demand,Q,k\n0,0,0,0,0,9,1\n1,1,3,4,1,,1\n2,1,3,5,1,,2\n",
            {},
            "'k' was read in the depot's row only, and not on line 4",
        ),
        (f"NAME: Süd\n{tour(GRID)}".encode("cp1252"), {"customers": 2}, "read as Windows-1252"),
    ],
)
def test_a_note(read, text, options, expected):
    (note,) = read(text, **options).notes
    assert expected in note


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (tour(GRID), {}),
        (tour(DEGREES), {"rounding": "none"}),
        (tour([*GRID, *GRID]), {}),  # these distances were 0 before any rounding
        (tour(GRID) + WINDOWS, {"rounding": "nearest"}),
        (tour(GRID, "FLOOR_2D") + WINDOWS, {}),
        ("2 1 1 1\n0 9\n1 3 4 0 1\n2 0 0 0 0 0 0\n", {}),
    ],
)
def test_no_note(read, text, options):
    assert read(text, **options).notes == ()


def test_a_note_leaves_the_default_rounding(read):
    assert read(tour(DEGREES)).distance[0, 1] == 0
    assert read(tour(GRID) + WINDOWS).distance[0, 1] == 10


@pytest.mark.parametrize("pattern", ["cvrp/*/*.vrp", "vrpb/*/*.csv", "mdvrp/p*", "atsp/*.atsp"])
def test_published_files_have_no_notes(instances, pattern):
    assert {bpc.read(path).notes for path in instances.glob(pattern)} == {()}


OPENS, CLOSES = 1_800_000_000_001, 1_800_000_000_099
# Each has a depot and two customers, all with the window {w}.
TIMED = {
    parse_cvrplib: tour(GRID[:3]) + "TIME_WINDOW_SECTION\n1 {w}\n2 {w}\n3 {w}\n",
    parse_solomon: (
        "VEHICLE\nNUMBER CAPACITY\n1 9\nCUST NO. XCOORD. YCOORD. DEMAND READY DUE SERVICE\n"
        "0 0 0 0 {w} 0\n1 3 4 1 {w} 0\n2 6 8 1 {w} 0\n"
    ),
    parse_li_lim: "1 9 1\n0 0 0 0 {w} 0 0 0\n1 3 4 1 {w} 0 0 2\n2 6 8 -1 {w} 0 1 0\n",
    parse_ropke_cordeau: (
        "1 1 2e12 9 2e12\n0 0 0 0 0 {w}\n1 3 4 0 1 {w}\n2 6 8 0 -1 {w}\n3 0 0 0 0 {w}\n"
    ),
    parse_tsptw: "3\n0 5 5\n5 0 5\n5 5 0\n{w}\n{w}\n{w}\n",
}


@pytest.mark.parametrize("parse", TIMED)
def test_windows_in_unix_milliseconds_are_parsed(parse):
    data = parse(TIMED[parse].format(w=f"{OPENS} {CLOSES}"), "")
    assert data.time_windows.tolist() == [[OPENS, CLOSES]] * 3
    with pytest.raises(bpc.InputError, match=f"{OPENS}, before it .* {CLOSES}"):
        parse(TIMED[parse].format(w=f"{CLOSES} {OPENS}"), "")
    with pytest.raises(bpc.InputError, match=r"line \d+: .* beyond the limit of 1e\+15"):
        parse(TIMED[parse].format(w="0 2e15"), "")


@pytest.mark.parametrize("parse", TIMED)
def test_windows_in_unix_milliseconds_reach_the_problem(read, parse):
    problem = read(TIMED[parse].format(w=f"{OPENS} {CLOSES}"))
    assert problem.time_windows.tolist() == [[OPENS, CLOSES]] * 3


def test_other_numbers_keep_their_limit(read):
    with pytest.raises(bpc.InputError, match=r"line 3: service time .* limit of 1e\+12"):
        read(TIMED[parse_li_lim].replace("{w} 0 0 2", "{w} 2e12 0 2").format(w="0 9"))
