"""Files for PyVRP and LKH, TSPLIB's further metrics, and the solutions published with them."""

import json

import pytest

import bpc
from bpc.cli import main

BOX = (
    "DIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30 0\n3 30 40\n4 0 40\n"
)
LOADS = "DEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 999\n2 0 999\n3 0 999\n4 0 999\n"
BOTH_WAYS = (
    "TYPE : VRPSPD\nCAPACITY : 5\nDISTANCE : 0\nPICKUP_AND_DELIVERY_SECTION\n"
    "1 0 0 10000000 0 0 0\n2 0 0 10000000 0 5 0\n3 0 0 10000000 0 0 0\n4 0 0 10000000 0 0 5\n"
)
MIXED = "TYPE : HFVRP\nVEHICLES : 3\nCAPACITY_SECTION\n1 1\n2 3\n3 1\n" + LOADS


@pytest.fixture
def file(tmp_path):
    def write(text, name="box.vrp"):
        (tmp_path / name).write_text(text + "EOF\n" * name.endswith(".vrp"))
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("TYPE : TSP (a remark)\n", 140),
        ("TYPE : VRPTW\n" + WINDOWS, 140),
        (MIXED, 140),
        (MIXED + "VEHICLES_FIXED_COST_SECTION\n1 0\n2 7\n3 0\n", 147),
        (MIXED + "VEHICLES_UNIT_DISTANCE_COST : 2\n", 280),
        (MIXED + "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 3 4\n3 2\n", 180),
        ("CAPACITY : 3\nPRIZE_SECTION\n1 0\n2 0\n3 9\n4 9\n" + LOADS, 60 + 18),
        ("CAPACITY : 3 2\nDEMAND_SECTION\n1 0 0\n2 1 1\n3 1 1\n4 1 1\n", 180),
        ("CAPACITY : 3\nVEHICLES_MAX_DISTANCE : 120\nSERVICE_TIME : 99\n" + LOADS, 180),
        ("CAPACITY : 2\nVEHICLES : 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n" + LOADS, 180),
        ("CAPACITY : 3\nBACKHAUL_SECTION\n1 0\n2 0\n3 3\n4 0\n" + LOADS, 160),
        (BOTH_WAYS, 140),
    ],
)
def test_a_section_has_its_effect(file, text, cost):
    result = bpc.solve(bpc.read(file(BOX + text)))
    assert (result.status, result.objective) == ("optimal", cost)


def test_backhauls_come_last_only_in_their_own_type(file):
    text = (
        BOX + "CAPACITY : 3\nBACKHAUL_SECTION\n1 0\n2 0\n3 1\n4 0\n" + LOADS.replace("3 1", "3 0")
    )
    assert bpc.solve(bpc.read(file(text))).objective == 140
    assert bpc.solve(bpc.read(file("TYPE : VRPB\n" + text))).objective == 160


@pytest.mark.parametrize(
    ("metric", "row"),
    [
        ("ATT", [0, 1, 2]),
        ("GEO", [0, 158, 568]),
        ("EXACT_2D", [0, 2**0.5, 26**0.5]),
        ("FLOOR_2D\nSCALE : 10", [0, 1.4, 5.0]),
        ("EUC_2D\nSCALE : 100", [0, 1.41, 5.1]),
    ],
)
def test_further_metrics(file, metric, row):
    text = f"TYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {metric}\nNODE_COORD_SECTION\n"
    assert bpc.read(file(text + "1 0 0\n2 1 1\n3 5 1\n")).distance[0].tolist() == row


def test_route_k_belongs_to_vehicle_k(file, tmp_path, capsys):
    path = file(BOX + MIXED)
    assert (
        main(["check", str(path), str(file("Route #1:\nRoute #2: 1 2 3\nCost: 1.4\n", "a.sol"))])
        == 0
    )
    assert "published scale, 0.01 times the cost" in capsys.readouterr().out
    assert main(["check", str(path), str(file("Route #2: 1 2 3\nCost: 1.41\n", "a.sol"))]) == 3
    assert main(["check", str(path), str(file("Route #3: 1 2 3\n", "a.sol"))]) == 3
    problem = bpc.read(path)
    with pytest.raises(bpc.InputError, match="line 1: route 4 needs vehicle 4, but there are 3"):
        bpc.read_solution(file("Route #4: 1 2 3\n", "a.sol"), problem)
    bpc.write_solution(tmp_path / "b.sol", problem, bpc.solve(problem))
    assert (tmp_path / "b.sol").read_text().startswith("Route #1:\nRoute #2: ")


def test_with_several_depots_visits_count_all_nodes(file):
    text = "VEHICLES : 2\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\nDEPOT_SECTION\n1\n2\nTYPE : VRP\n"
    problem = bpc.read(file(BOX + text))
    assert (
        bpc.check(problem, bpc.read_solution(file("Route #2: 2 3\n", "a.sol"), problem)).cost == 120
    )
    assert sorted(bpc.solve(problem).routes[0].visits) == [2, 3]
    assert bpc.solve(bpc.read(file(BOX + text), customers=1)).routes[0].visits == (2,)


def test_a_tour_is_cut_at_the_depots_and_turned_where_needed(file):
    problem = bpc.read(file(BOX + BOTH_WAYS))
    assert problem.time_windows is None

    def visits(ids):
        tour = file(f"TYPE : TOUR\nTOUR_SECTION\n{ids}\nEOF\n", "a.tour")
        return [route.visits for route in bpc.read_solution(tour, problem)]

    assert visits("1 2 3 4 -1") == visits("3 2 1 4 -1") == [(3, 2, 1)]
    assert visits("1 2 5 3 4 -1") == [(1,), (2, 3)]
    with pytest.raises(bpc.InputError, match="line 3: a second tour begins"):
        visits("1 2 -1 3 4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MIXED.replace("3 1\nDEMAND", "DEMAND"), "has no row for vehicle 3"),
        (MIXED.replace("VEHICLES : 3\n", ""), "CAPACITY_SECTION needs VEHICLES"),
        (MIXED + "CAPACITY : 3\n", "give CAPACITY or CAPACITY_SECTION, not both"),
        (MIXED + "VEHICLES_DEPOT_SECTION\n1 1\n2 2\n3 1\n", "line 21: node 2 is no depot"),
        (MIXED + "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 1\n2\n3\n", "node 1 is no customer"),
        (BOTH_WAYS.replace("VRPSPD", "CVRP"), "supported only with the TYPE VRPSPD"),
        (BOTH_WAYS + LOADS, "give DEMAND_SECTION or PICKUP_AND_DELIVERY_SECTION"),
        (
            "TYPE : VRPB\nCAPACITY : 3\nBACKHAUL_SECTION\n1 0\n2 1\n3 0\n4 0\n" + LOADS,
            "node 2 has a demand and",
        ),
    ],
)
def test_a_fault_is_named(file, text, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.read(file(BOX + text))


def test_every_published_solution_holds_at_its_stated_cost(instances, capsys):
    solutions = [*instances.glob("vrplib/*/*.sol"), *instances.glob("vrpspd/dethloff/*.tour")]
    assert len(solutions) >= 60
    for solution in solutions:
        problem = solution.with_suffix(".vrp" if solution.suffix == ".sol" else ".vrpspd")
        rounding = ["--rounding", "trunc1"] * (solution.parent.name == "VRPTW")
        assert main(["check", str(problem), str(solution), "--json", *rounding]) == 0, solution
        assert json.loads(capsys.readouterr().out)["stated_cost"] > 0


@pytest.mark.parametrize(("name", "cost"), [("burma14", 3323), ("att48", 10628)])
def test_tsplib_optima(instances, name, cost):
    assert bpc.solve(bpc.read(instances / "tsplib" / f"{name}.tsp")).objective == cost
