import numpy as np

from bpc.engine.formulation import Fleet, Formulation, Tour
from bpc.engine.heuristic import population as breeding
from bpc.engine.heuristic.data import lay_out
from bpc.engine.heuristic.numbering import Numbering
from bpc.engine.heuristic.population import Population, crossover, splice
from pricing.network import Network, Resource, Shifts


def test_population_keeps_the_cheapest_of_like_solutions():
    population = Population(
        Formulation([Fleet(Network(np.ones((5, 5))), 0, 2)]), capacity=2, spacing=0.1
    )
    population.add([Tour(0, (1, 2, 3, 4))], 10)
    population.add([Tour(0, (4, 3, 2, 1))], 9)
    population.add([Tour(0, (1, 2, 3, 4))], 11)
    assert [member.cost for member in population.members] == [9]
    population.add([Tour(0, (2, 4, 1, 3))], 12)
    population.add([Tour(0, (1, 3)), Tour(0, (2, 4))], 8)
    assert [member.cost for member in population.members] == [8, 9]


def test_crossover_mixes_parents_and_gives_each_vehicle_one_route():
    network = Network(np.ones((7, 7)), (Resource.load(np.zeros(7), 1.0),))
    formulation = Formulation((Fleet(network, 1, 1),) * 3)
    host = [Tour(0, (1, 2)), Tour(1, (3, 4)), Tour(2, (5, 6))]
    donor = [Tour(1, (2, 1)), Tour(2, (4, 3)), Tour(0, (6, 5))]
    neighbours = lay_out(formulation, Numbering(formulation)).neighbours
    for seed in range(10):
        child = crossover(formulation, host, donor, neighbours, np.random.default_rng(seed))
        assert sorted(tour.fleet for tour in child) == [0, 1, 2]
        assert sorted(v for tour in child for v in tour.visits) == [1, 2, 3, 4, 5, 6]
        assert sum(tour in donor for tour in child) == 1


HOST = Tour(0, (1, 2, 3)), Tour(1, (4, 5, 6))


def splices():
    place = np.array([0, 1, 2, 3, -1, -2, -3])
    one_job_a_night = Resource(np.ones((7, 7)), np.zeros(7), np.full(7, 100))
    shifts = Shifts(10, np.zeros(7), np.ones(7))
    network = Network(np.abs(place[:, None] - place), (one_job_a_night,), shifts)
    formulation = Formulation((Fleet(network, 1, 1),) * 2)
    donor, generator = [Tour(0, (4, 6, 5)), Tour(1, (1, 3, 2))], np.random.default_rng(0)
    return {tuple(splice(formulation, list(HOST), donor, generator)) for _ in range(100)}


def test_a_splice_follows_the_host_up_to_a_day_and_then_the_donors_nearest_route(monkeypatch):
    monkeypatch.setattr(breeding, "TWIST_RATE", 0)
    assert splices() == {
        (Tour(0, (1, 3, 2)), Tour(1, (4, 6, 5))),
        (Tour(0, (1, 2)), Tour(1, (4, 5))),
        HOST,
    }


def test_in_a_twisted_splice_two_routes_change_over_on_an_earlier_day(monkeypatch):
    monkeypatch.setattr(breeding, "TWIST_RATE", 1)
    assert splices() == {
        (Tour(0, (4, 6, 5)), Tour(1, (1, 3, 2))),
        (Tour(0, (4, 5)), Tour(1, (1, 2))),
        (Tour(0, (4, 5, 6)), Tour(1, (1, 2, 3))),
        (Tour(0, (1, 5)), Tour(1, (4, 2))),
        (Tour(0, (1, 5, 6)), Tour(1, (4, 2, 3))),
        (Tour(0, (1, 2, 6)), Tour(1, (4, 5, 3))),
    }
