"""The readers of the classic variants, on the small files in examples/formats."""

import dataclasses
import tracemalloc

import numpy as np
import pytest

import bpc
from bpc import Request, VehicleType
from bpc.problems.routing.report import describe

FILES = {
    "mdvrp.txt": "at most 2 at each of 2 depots",
    "hfvrp.txt": "each of 2 types has its own count",
    "vrpb.txt": "exactly 2 vehicles",
    "vrpb.csv": "exactly 2 vehicles",
    "li-lim.txt": "at most 3 vehicles, as few as possible",
    "ropke-cordeau.txt": "at most 3 vehicles, each at a cost of 10000",
    "tsptw.txt": "exactly 1 vehicle",
    "atsp.atsp": "exactly 1 vehicle",
}


def contents(problem):
    values = {field.name: getattr(problem, field.name) for field in dataclasses.fields(problem)}
    del values["name"]
    return {key: v.tolist() if isinstance(v, np.ndarray) else v for key, v in values.items()}


@pytest.mark.parametrize("name", FILES)
def test_each_is_recognised_however_it_was_saved(read_changed, tmp_path, examples, name):
    expected = read_changed(name)
    assert describe(expected).rules == {"rounding": "none", "fleet": FILES[name]}
    text = (examples / "formats" / name).read_text()
    for data in (
        text.replace("\n", "\r\n").encode("utf-16"),
        text.replace("\n", "\r").swapcase().encode("utf-8-sig"),
        ("# Жиздра\n\n" + text.replace(" ", "\t").replace("\n", " \n\n")).encode("cp1251"),
        text.removesuffix("EOF\n").rstrip().encode(),
    ):
        (tmp_path / "saved").write_bytes(data)
        assert contents(bpc.read(tmp_path / "saved")) == contents(expected)


def test_several_depots(read_changed):
    problem = read_changed("mdvrp.txt")
    assert problem.coordinates[[0, 1, 6]].tolist() == [[0, 0], [3, 4], [20, 0]]
    assert problem.demand.tolist() == [0, 4, 5, 6, 7, 3, 0]
    assert problem.service_time.tolist() == [0, 2, 1, 2, 3, 1, 0]
    assert problem.fleet == (
        VehicleType("depot 1", capacity=10, max_duration=60, max_count=2),
        VehicleType("depot 2", depot=6, capacity=12, max_count=2),
    )


def test_a_mixed_fleet(read_changed):
    assert read_changed("hfvrp.txt").fleet == (
        VehicleType("type 1", capacity=8, fixed_cost=10),
        VehicleType(
            "type 2", capacity=15, fixed_cost=25, distance_cost=1.5, min_count=1, max_count=1
        ),
    )


def test_backhauls_in_each_encoding(read_changed, tmp_path):
    problem = read_changed("vrpb.txt")
    assert (problem.backhauls, problem.capacity) == ({4, 5}, 12)
    assert problem.demand.tolist() == [0, 4, 5, 6, 7, 8]
    assert contents(read_changed("vrpb.csv")) == contents(problem)
    (tmp_path / "tv").write_text(
        "A title\nNode_ID;y;x;type;note;demand;Q;k\n"
        "1;4;3;0;é;4;;\n2;0;0;-1;;0;12;1\n3;-7,5;0;1;;6;;\n"
    )
    problem = bpc.read(tmp_path / "tv")
    assert (problem.distance[0].tolist(), problem.backhauls) == ([0, 5, 8], {2})


@pytest.mark.parametrize("name", ["li-lim.txt", "ropke-cordeau.txt"])
def test_pickup_and_delivery(read_changed, name):
    problem = read_changed(name)
    assert problem.requests == (Request(1, 3, 6), Request(2, 4, 7))
    assert problem.time_windows.tolist() == [[0, 200], [0, 50], [10, 90], [20, 120], [30, 150]]
    assert problem.service_time.tolist() == [0, 2, 2, 3, 3]
    assert (problem.capacity, problem.max_duration, problem.demand.any()) == (10, None, False)


def test_limits_on_a_route(read_changed):
    assert read_changed("ropke-cordeau.txt", "3 2 200", "3 2 70").max_duration == 70
    problem = read_changed("../cvrp.vrp", "CAPACITY", "DISTANCE: 90\nSERVICE_TIME: 2\nCAPACITY")
    assert (problem.max_duration, problem.service_time[1]) == (90, 2)
    assert read_changed("../cvrp.vrp", ": CVRP", ": OVRP").open_routes


def test_single_tours(read_changed):
    assert read_changed("atsp.atsp").distance[:2].tolist() == [[0, 5, 9, 7], [6, 0, 4, 8]]
    problem = read_changed("tsptw.txt")
    assert problem.travel_time[:2].tolist() == [[0, 5, 9, 7.5], [6, 0, 4, 8]]
    assert problem.time_windows.tolist() == [[0, 100], [20, 40], [0, 15], [0, 60]]


def test_options_replace_the_rules_of_the_file(read_changed):
    problem = read_changed(
        "mdvrp.txt", customers=2, ignore_capacity=True, max_duration=9, open_routes=True
    )
    assert [(k.depot, k.capacity, k.max_duration) for k in problem.fleet] == [
        (0, None, 9),
        (3, None, 9),
    ]
    assert (problem.distance[0, 3], problem.open_routes) == (20, True)
    assert read_changed("vrpb.txt", customers=4).backhauls == {4}
    assert describe(read_changed("li-lim.txt", max_vehicles=2)).fleet == "at most 2 vehicles"


def test_the_cumulative_objective_and_its_weights(read_changed, tmp_path):
    def cumulative(name="A-n4-k2", **options):
        return read_changed(
            "../cvrp.vrp", "NAME :", f"NAME : {name}\n#", objective="cumulative", **options
        )

    assert (cumulative().vehicles, cumulative(vehicles=3).vehicles) == (2, 3)
    problem = cumulative(weights="demand")
    assert (problem.weight == problem.demand).all()
    (tmp_path / "w").write_text("\n".join(map(str, range(1, problem.customers + 1))))
    assert cumulative(weights=tmp_path / "w", customers=2).weight.tolist() == [0, 1, 2]
    with pytest.raises(bpc.InputError, match=r"weights must have \d+ entries, but has 1"):
        cumulative(weights=[1])
    with pytest.raises(bpc.InputError, match="give --vehicles"):
        cumulative("CMT1")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("../tamping.json", {"max_duration": 0}, "--max-duration does not apply to tamping"),
        ("hfvrp.txt", {"weights": "demand"}, "only with --objective cumulative"),
        ("li-lim.txt", {"customers": 3}, "part the pickup 2 from its delivery 4"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(read_changed, name, options, message):
    with pytest.raises(bpc.InputError, match=message):
        read_changed(name, **options)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("mdvrp.txt", "2 2 5", "6 2 5", "line 1: type 6 .* is not supported"),
        ("mdvrp.txt", "4 1 2 1 2", "4 1 1 2", "line 4: .* other visit patterns"),
        ("mdvrp.txt", "7 20 0 0 0 0 0\n", "", "the file ends after line 9, but node 7 is missing"),
        ("mdvrp.txt", "6 0 0 0 0", "6 0 0 0 3", "line 9: .* its demand must be 0"),
        ("hfvrp.txt", "2 -6 8 5", "1 -6 8 5", "line 4: expected node 2, but found node 1"),
        ("hfvrp.txt", "8 5", "8 -5", "line 4: demand of node 2 must not be negative"),
        ("hfvrp.txt", "1 1\n", "1 1\n9 9\n", "line 10: the problem is complete"),
        ("hfvrp.txt", "1.5 1 1", "1.5 2 1", "line 9: greatest count .* at least 2"),
        ("vrpb.txt", "5 0 7", "5 1 7", "line 8: .* a delivery and a pickup"),
        ("vrpb.txt", "5\n1\n", "5\n2\n", "line 2: only one depot"),
        ("vrpb.csv", "2,5,-4,-3,8,,,,\n", "", "line 2, b: 2 backhauls are stated"),
        ("vrpb.csv", "2,5,-4", "2,4,-4", "line 7, node id: this id is given twice"),
        ("vrpb.csv", "2,5,-4", "3,5,-4", "line 7, type: expected 1"),
        ("vrpb.csv", ",L,", ",service_time,", "line 1: .*service_time"),
        ("li-lim.txt", "3 10 1", "3 10 2", "line 1: a speed other than 1"),
        ("li-lim.txt", "3 2 0", "3 1 0", "line 4: .* line 6 does not name 2"),
        ("li-lim.txt", "-7 30", "-8 30", "line 6: the load of delivery 4 must be -7"),
        ("ropke-cordeau.txt", "5 0 0", "5 1 0", "line 7: an end depot that differs"),
        ("tsptw.txt", "6 0 4 8", "6 0 4", "line 3: .* needs 4 values, but this line has 3"),
        ("tsptw.txt", "9 3 0", "9 nan 0", "line 4: entry 2 must be a finite number"),
        ("tsptw.txt", "20 40", "40 20", "line 7: node 1 is due at 20, before it is ready at 40"),
    ],
)
def test_a_fault_is_named_with_its_place(read_changed, name, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read_changed(name, old, new)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("mdvrp.txt", "2 2 5 2", "2 2 {} 2"),
        ("mdvrp.txt", "2 2 5 2", "2 2 5 {}"),
        ("hfvrp.txt", "4\n", "{}\n"),
        ("hfvrp.txt", "\n2\n", "\n{}\n"),
        ("vrpb.txt", "5\n", "{}\n"),
        ("ropke-cordeau.txt", "3 2", "3 {}"),
        ("tsptw.txt", "4\n", "{}\n"),
        ("atsp.atsp", "N: 4", "N: {}"),
    ],
)
def test_a_header_that_claims_a_billion_is_refused_without_allocating(read_changed, name, old, new):
    tracemalloc.start()
    try:
        with pytest.raises(bpc.InputError, match=r"line \d: .* beyond the limit of 5000"):
            read_changed(name, old, new.format(10**9))
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_a_ride_time_that_could_bind_is_refused_as_pickup_and_delivery(read_changed):
    with pytest.raises(bpc.InputError, match=r"line 1: the limit on ride time .* --format darp"):
        read_changed("ropke-cordeau.txt", "10 200", "10 30", format="ropke-cordeau")
