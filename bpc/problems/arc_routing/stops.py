"""The vertices that the networks of all classes share, and the junctions where they lie."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bpc.framework import State, SumRow
from bpc.framework.numbers import Floats
from bpc.problems.arc_routing.problem import ArcRoutingProblem


class Stops:
    """The depot, each direction in which a street can be served, and the disposal sites.

    A *leg* is the deadheading from one stop to the next. Only the junctions at which legs begin or
    end are numbered, with the depot as 0.

    Attributes
    ----------
    names, streets, items
        Each stop as a visit, its street or else -1, and its item or else 0.
    entry, exit
        The junctions at which each stop begins and ends.
    tasks
        The street of each item, from the first.
    """

    def __init__(self, problem: ArcRoutingProblem) -> None:
        self.problem = problem
        sites = [(site, site, -1) for site in problem.disposal_sites]
        steps = [(problem.depot, problem.depot, -1), *problem.services.values(), *sites]
        self.names = [(), *problem.services, *(site[:1] for site in sites)]
        self.junctions = list(dict.fromkeys(end for step in steps for end in step[:2]))
        number = {junction: index for index, junction in enumerate(self.junctions)}
        self.entry, self.exit = (np.array([number[step[k]] for step in steps]) for k in (0, 1))
        self.streets = np.array([step[2] for step in steps])
        self.tasks = np.flatnonzero(problem.required)
        self.items = np.where(self.streets < 0, 0, np.searchsorted(self.tasks, self.streets) + 1)
        self.sites = np.arange(len(steps) - len(sites), len(steps))

    @cached_property
    def lengths(self) -> dict[str, Floats]:
        """For each class, the costs and the times between junctions, in shape (2, J, J)."""
        return {
            name: np.moveaxis(
                np.array([[ways.length(a, b) for b in self.junctions] for a in self.junctions]),
                2,
                0,
            )
            for name, ways in self.problem.ways.items()
        }

    def on_stops(self, by_street: Floats) -> Floats:
        """Return the value of each stop's street, or 0."""
        return np.append(by_street, 0)[self.streets]

    def on_legs(self, by_junctions: NDArray) -> NDArray:
        """Return a matrix between junctions as one between stops."""
        return by_junctions[np.ix_(self.exit, self.entry)]

    def deadheading(self, state: State) -> Floats:
        """Return how many legs the LP has between two junctions, in either direction."""
        flow, legs = state.flows.sum(axis=0), np.zeros((len(self.junctions),) * 2)
        tails, heads = np.nonzero(flow)
        np.add.at(legs, (self.exit[tails], self.entry[heads]), flow[tails, heads])
        np.fill_diagonal(legs, 0)
        return legs + legs.T

    def crossing(self, inside: NDArray[np.bool_], **limits: float) -> SumRow:
        """Return a row on the number of legs that have one end in a set of junctions."""
        return SumRow(arcs=self.on_legs(inside[:, None] != inside), **limits)  # type: ignore[arg-type]
