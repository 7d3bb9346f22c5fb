import json
import re

import networkx as nx
import pytest

import bpc
from bpc import ArcRoutingProblem, InputError, Route, VehicleClass
from bpc.cli import main

TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]


def triangle(**options):
    return ArcRoutingProblem(TRIANGLE, [1, 2, 4], **{"depot": "a", "demand": [3, 3, 0]} | options)


@pytest.fixture
def village(examples):
    return examples / "formats/carp.dat"


def test_a_carp_file_is_recognised(village):
    problem = bpc.read(village)
    assert (problem.name, problem.depot, problem.capacity) == ("village", 1, 9)
    assert (problem.streets[-1], problem.cost[-1], problem.required.sum()) == ((1, 5), 6, 8)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ARISTAS_REQ : 8", "ARISTAS_REQ : 9", "line 3: ARISTAS_REQ is 9, but"),
        ("( 4, 7)", "( 4, 8)", "line 15: there is no vertex 8"),
        ("coste 7 demanda 5", "coste 7", "line 15: a row of LISTA_ARISTAS_REQ reads"),
        ("coste 7", "coste -7", "line 15: coste"),
        ("EXPLICITOS", "EUCLIDEOS", "line 6: "),
        ("DEPOSITO : 1", "", "DEPOSITO"),
    ],
)
def test_a_fault_in_a_file_is_named(village, tmp_path, old, new, message):
    (path := tmp_path / "bad.dat").write_text(village.read_text().replace(old, new))
    with pytest.raises(InputError, match=re.escape(message)):
        bpc.read(path)


def test_the_stated_vehicles_are_no_limit(village, tmp_path):
    (path := tmp_path / "one.dat").write_text(village.read_text() + "VEHICULOS : 1\n")
    result = bpc.solve(bpc.read(path))
    assert (result.objective, len(result.routes)) == (63, 3)
    assert "--max-vehicles 1" in result.notes[0]
    assert bpc.solve(bpc.read(path, max_vehicles=1)).status == "infeasible"


@pytest.mark.parametrize("output", ["best.sol", "best.json"])
def test_a_written_solution_checks_and_starts_a_search(village, tmp_path, output, capsys):
    output, plot = str(tmp_path / output), tmp_path / "map.svg"
    assert main(["solve", str(village), "--output", output, "--plot", str(plot)]) == 0
    assert "deadheading" in plot.read_text()
    assert main(["check", str(village), output]) == 0
    capsys.readouterr()
    assert main(["solve", str(village), "--initial", output, "--time-limit", "0", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["objective"] == 63
    served = [sorted(visit) for route in result["routes"] for visit in route["visits"]]
    assert sorted(served) == sorted(map(list, bpc.read(village).streets[:8]))


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({}, 6),
        ({"one_way": [True] * 3}, 7),
        ({"capacity": 3}, 8),
        ({"capacity": 3, "disposal_sites": ["b"], "max_vehicles": 1}, 6),
        ({"service_cost": [10, 20, 99]}, 33),
        ({"vehicle_classes": [VehicleClass("wide", serves=[0, 1], fixed_cost=5)]}, 11),
        ({"vehicle_classes": [VehicleClass(f"k{k}", serves=[k]) for k in (0, 1)]}, 8),
    ],
)
def test_each_rule_has_its_price(options, cost):
    result = bpc.solve(triangle(**options))
    assert (result.status, result.objective) == ("optimal", cost)


@pytest.mark.parametrize(
    ("options", "visits", "fault"),
    [
        ({}, [("a", "b")], "street 1 ['b', 'c'] is not served"),
        ({}, [("a", "b"), ("b", "c"), ("c", "b")], "is served 2 times"),
        ({}, [("a", "b"), ("b", "c"), ("c", "a")], "no required street can be served as"),
        ({"one_way": [True] * 3}, [("b", "a"), ("b", "c")], "served as ['b', 'a']"),
        ({"capacity": 5}, [("a", "b"), ("b", "c")], "load 6 exceeds the capacity 5"),
        ({"max_duration": 5}, [("a", "b"), ("b", "c")], "duration 6 exceeds the limit 5"),
        ({"disposal_sites": ["c"]}, [("a", "b"), ("b", "c")], "goes home without unloading"),
        ({}, [("a", "b"), ("b", "c"), ("c",)], "there is no disposal site 'c'"),
    ],
)
def test_the_check_names_a_broken_rule(options, visits, fault):
    verdict = bpc.check(triangle(**options), [Route("default", visits)])
    assert [text for text in verdict.violations if fault in text]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depot": "z"}, "the depot 'z' is not the end of any street"),
        ({"demand": [1, 2]}, "demand"),
        ({"one_way": [0, 2, 0]}, "one_way[1] must be true or false"),
        ({"vehicle_classes": [VehicleClass("v", serves=[3])]}, "there is no street 3"),
        ({"vehicles": 1, "max_vehicles": 2}, "give only one of"),
        ({"coordinates": {"a": (0, 0)}}, "coordinates lacks the junction 'b'"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        triangle(**options)


def test_what_may_surprise_is_noted():
    assert triangle(max_duration=9, time=[2, 4, 8]).notes == ()
    assert "cheapest ways" in triangle(max_duration=9, time=[2, 4, 1]).notes[0]
    assert "streets [1] are not used" in triangle(required=[True, False, False]).notes[0]


def test_a_street_that_no_class_may_serve_is_the_reason():
    result = bpc.solve(triangle(vehicle_classes=[VehicleClass("small", serves=[0])]))
    assert result.status == "infeasible"
    assert result.reasons == ("no vehicle may serve street 1 ['b', 'c']",)


@pytest.mark.parametrize(("graph", "cost"), [(nx.Graph, 6), (nx.DiGraph, 7), (nx.MultiGraph, 6)])
def test_a_graph_gives_the_same_problem(graph, cost):
    graph = graph()
    for ends, length, demand in zip(TRIANGLE, [1, 2, 4], [3, 3, 0], strict=True):
        graph.add_edge(*ends, length=length, demand=demand, surface="tar")
    problem = ArcRoutingProblem.from_networkx(graph, attributes={"cost": "length"}, depot="a")
    assert bpc.solve(problem).objective == cost
    assert problem.notes == ("these attributes of the edges were not read: surface",)
    with pytest.raises(InputError, match="has no attribute 'cost'"):
        ArcRoutingProblem.from_networkx(graph, depot="a")
