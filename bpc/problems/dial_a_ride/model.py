"""The formulation of dial-a-ride: one fleet, whose labels know every rule."""

import numpy as np

from bpc.framework import Fleet, Formulation
from bpc.framework.numbers import Floats, Units, common_step
from bpc.problems.dial_a_ride.hours import Hours, arcs_of
from bpc.problems.dial_a_ride.problem import DialARideProblem
from bpc.problems.dial_a_ride.rides import rides
from pricing import Network, Resource


def formulate(problem: DialARideProblem) -> Formulation:
    """Return the formulation, whose vertices and items are the stops."""
    hours, units = Hours(problem), Units(problem.load, problem.capacity or 0)
    loads, capacity = units([0, *problem.load]), units.limit(problem.capacity)
    _forbid_arcs(hours, loads, capacity)
    usable = np.isfinite(hours.legs)
    clock = Resource(np.where(usable, hours.legs, 0), hours.earliest, hours.closes)
    cost = np.where(usable, arcs_of(problem, problem.distance), np.inf)
    network = Network(cost, [clock, rides(hours, loads, capacity)])
    most = min(problem.max_vehicles or problem.requests, problem.requests)
    pairs = list(zip(hours.first[1:].tolist(), hours.last[1:].tolist(), strict=True))
    return Formulation([Fleet(network, min(most, 1), most)], common_step(cost), pairs=pairs)


def _forbid_arcs(hours: Hours, loads: Floats, capacity: float) -> None:
    """Take out the arcs that the order of a request, its ride, or two loads together rule out."""
    legs, least = hours.legs, hours.least
    pickups, deliveries, longest = hours.first[1:], hours.last[1:], hours.longest[1:, None]
    legs[0, deliveries] = legs[pickups, 0] = legs[deliveries, pickups] = np.inf
    legs[pickups] += np.where(legs[pickups] + least.T[deliveries] > longest, np.inf, 0)
    legs.T[deliveries] += np.where(least[pickups] + legs.T[deliveries] > longest, np.inf, 0)
    crowded = loads[1:, None] + loads[1:] > capacity
    np.fill_diagonal(crowded, False)
    for tails, heads in (pickups, pickups), (pickups, deliveries), (deliveries, deliveries):
        legs[np.ix_(tails, heads)] += np.where(crowded, np.inf, 0)
