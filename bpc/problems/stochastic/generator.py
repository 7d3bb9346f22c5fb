"""Seeded random instances with stochastic service times."""

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import euclidean
from bpc.framework.inputs import node_count, number, rounded, whole_number
from bpc.problems.stochastic.problem import StochasticProblem

SIDE = 60  # minutes of travel across the square
SHORTEST, LONGER_BY = (10, 31), (10, 41)  # minutes, without the upper ends
PERCENT = 100


def generate_stochastic(
    customers: int = 20, vehicles: int = 3, *, values: int = 2, load: float = 1.0, seed: int = 0
) -> StochasticProblem:
    """Return a random instance: customers in a square of an hour's width, around their depot.

    Travel costs as much as it takes, in whole minutes. A service takes 10 to 30 minutes at least,
    and each further value is 10 to 40 minutes longer and no likelier than the one before.

    Parameters
    ----------
    customers, vehicles
        Their numbers.
    values
        How many times each service may take, at most 10.
    load
        The expected work, by a rough estimate of the travel, as a share of all working time.
    seed
        The same arguments always give the same instance.
    """
    count, vehicles = (
        whole_number(customers, "customers", least=1),
        whole_number(vehicles, "vehicles", least=1),
    )
    node_count(count + 1, "customers")
    values, load = whole_number(values, "values", least=1), number(load, "load")
    if values > 10 or load < 0.01 or vehicles > count:
        raise InputError(
            "values must be at most 10, load at least 0.01, and vehicles at most customers"
        )
    random = np.random.default_rng(whole_number(seed, "seed"))
    points = np.vstack([[SIDE / 2] * 2, random.integers(0, SIDE + 1, (count, 2))])
    travel = rounded(euclidean(points), "nearest")
    steps = random.integers(*SHORTEST, (count, 1)), random.integers(*LONGER_BY, (count, values - 1))
    times = np.hstack(steps).cumsum(axis=1)
    shares = random.multinomial(PERCENT - values, random.dirichlet(np.full(values, 2.0), count)) + 1
    chances = np.sort(shares)[:, ::-1] / PERCENT
    # A tour through n random points of a square is about 0.7 times the root of n sides long.
    driving = 0.7 * SIDE * np.sqrt(count) + vehicles * travel[0, 1:].mean() / 2
    return StochasticProblem(
        travel,
        vehicles=vehicles,
        working_time=round(((times * chances).sum() + driving) / (vehicles * load)),
        service_times=np.stack([times, chances], axis=2).tolist(),
        coordinates=points,
        name=f"vrpsst-n{count}-k{vehicles}-{seed}",
    )
