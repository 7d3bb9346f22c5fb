"""The front door of the library: cheapest paths for a master problem of your own."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing.budget import Budget, OverBudgetError
from pricing.evaluation import path_cost
from pricing.labeller import EXACT, Found, Labeller, Prices, Stage
from pricing.network import Floats, Network, Resource
from pricing.ng import MAX_NEIGHBOURS, forbid_cycles, nearest_neighbourhoods, remember
from pricing.paths import Paths, inspect
from pricing.rounding import noise
from pricing.terms import SubsetRow, Terms

HEURISTIC = Stage(neighbours=8, bucket_size=3)
CYCLES_A_ROUND = 8  # paths whose cycles are forbidden before the next search


class PricedPaths(NamedTuple):
    """What a search found.

    Attributes
    ----------
    paths, costs
        The visits of each path, without its two ends, and its reduced cost; cheapest first.
    lower_bound
        No path has a lower reduced cost. Minus infinity if nothing is proven.
    exact
        Whether the search was complete. The bound of `price` is then the first path's cost or, if
        there is none, the threshold.
    """

    paths: list[tuple[Hashable, ...]]
    costs: Floats
    lower_bound: float
    exact: bool


class Pricer:
    """Finds the paths of least reduced cost in a network, by bidirectional labelling.

    In a network with `items`, duals, cuts, ng sets and "elementary" all speak of items. Paths and
    arcs are always made of vertices.

    Parameters
    ----------
    network
        The graph and its resources.
    ng_size
        A path may return to a vertex only after passing one that does not remember it. Each
        vertex remembers itself and its nearest others, so many in all, up to 63.
    neighbourhoods
        What each vertex remembers beside itself, in place of the nearest.
    elementary
        Whether paths may not return at all. The sets then grow until the best path has no cycle.
    """

    def __init__(
        self,
        network: Network,
        *,
        ng_size: int = 8,
        neighbourhoods: Mapping[Hashable, Iterable[Hashable]] | None = None,
        elementary: bool = False,
    ) -> None:
        if not (isinstance(ng_size, int | np.integer) and 1 <= ng_size <= MAX_NEIGHBOURS):
            raise ValueError(f"ng_size must be from 1 to {MAX_NEIGHBOURS}, not {ng_size!r}")
        self._terms, self._elementary = Terms(network), elementary
        self._items: list[int] = network.items.tolist()
        ng = nearest_neighbourhoods(network, ng_size if neighbourhoods is None else 1)
        for name, others in (neighbourhoods or {}).items():
            own, *near = (self._terms.serving(each, "neighbourhoods") for each in (name, *others))
            members = {int(vertices[0]) for vertices in near if len(vertices)} - {0, *own}
            if len(members) >= MAX_NEIGHBOURS:
                raise ValueError(f"neighbourhoods[{name!r}] has over {MAX_NEIGHBOURS - 1} others")
            for member in sorted(members) if own.any() else ():
                remember(ng, own[0], member)
        self._labeller = Labeller(network, ng)

    def price(
        self,
        *,
        costs: ArrayLike | None = None,
        duals: ArrayLike | Mapping[Hashable, float] | None = None,
        forbidden: Iterable[tuple[Hashable, Hashable]] = (),
        cuts: Sequence[SubsetRow] = (),
        threshold: float = -1e-6,
        count: int = 100,
        heuristic: bool = False,
        time_limit: float | None = None,
    ) -> PricedPaths:
        """Return the cheapest path and many other cheap ones.

        If every path is as good as its reverse, only one of the two is returned.

        Parameters
        ----------
        costs
            Shape (V, V): arc costs in place of the network's. They cannot add arcs.
        duals
            What a visit to each vertex, or item, earns. That of 0 is earned once a path.
        forbidden
            Arcs, as (tail, head), that this call may not use.
        cuts
            Penalties on visits to subsets.
        threshold
            Only paths that cost at most this are returned; infinity admits any.
        count
            The most paths to return.
        heuristic
            Search quickly, and prove nothing.
        time_limit
            Seconds, after which the best paths so far are returned, as not exact.
        """
        if not (isinstance(count, int | np.integer) and count >= 1):
            raise ValueError(f"count must be a whole number of at least 1, not {count!r}")
        _require_number("threshold", threshold)
        prices, budget = self._terms.prices(costs, duals, forbidden, cuts), _budget(time_limit)
        stages = [HEURISTIC] if heuristic else [EXACT] if time_limit is None else [HEURISTIC, EXACT]
        wanted = max(count, CYCLES_A_ROUND) if self._elementary else count
        best = _nothing()
        with suppress(TimeoutError):
            for stage in stages:
                done = False
                while not done:
                    found = self._search(prices, threshold, wanted, stage, budget)
                    done = not (self._elementary and self._forbid_cycles(found.paths))
                    answer = self._answer(found, done and stage == EXACT, count)
                    if answer.exact or _least(answer) < _least(best):
                        best = answer
                    best = best._replace(lower_bound=found.bound)
                    done |= stage != EXACT and bool(best.paths)
        return best

    def enumerate(
        self,
        threshold: float,
        *,
        costs: ArrayLike | None = None,
        duals: ArrayLike | Mapping[Hashable, float] | None = None,
        forbidden: Iterable[tuple[Hashable, Hashable]] = (),
        cuts: Sequence[SubsetRow] = (),
        every_order: bool = False,
        max_labels: int = 2_000_000,
        time_limit: float | None = None,
    ) -> PricedPaths:
        """Return all elementary paths up to a reduced cost.

        Parameters
        ----------
        threshold
            That cost.
        costs, duals, forbidden, cuts
            As for `price`.
        every_order
            Without it, a path may be left out if another over the same visits costs no more by the
            network's own costs, since a master needs only the cheapest.
        max_labels, time_limit
            If enumeration takes more partial paths or seconds, the answer is empty and not exact.
        """
        _require_number("threshold", threshold)
        _require_number("max_labels", max_labels, least=0)
        labeller, budget = self._labeller, _budget(time_limit)
        prices, whole = self._terms.prices(costs, duals, forbidden, cuts), labeller.domain
        ties = None if every_order else np.zeros(prices.arcs.shape, np.int64)
        try:
            # A hair more, so that rounding cannot lose a path that is exactly at the threshold.
            # Such a path's terms are no larger than the threshold and all that it can earn.
            earned = -np.minimum(prices.arcs.min(axis=1), 0).sum()
            reach = threshold + noise(len(prices.arcs)) * (max(threshold, 0) + 2 * earned)
            bound = float(threshold)
            if not every_order and (costs is not None or any(c.memory is not None for c in cuts)):
                # The order of least reduced cost may be one of those that are left out.
                bound = labeller.price(prices, threshold, 1, EXACT, budget, share=1).bound
            completions = labeller.eliminate(prices, reach, budget)
            paths = labeller.enumerate(completions, ties, max_labels, budget, widest_tie=0)
        except (OverBudgetError, TimeoutError):
            return _nothing()
        finally:
            labeller.restrict(whole)
        own = np.where(np.isfinite(labeller.network.cost), labeller.network.cost, 0)
        reduced = inspect(paths, labeller.costs(paths), prices.arcs - own, prices.counters)
        order = np.argsort(reduced, kind="stable")
        found = Found(paths[order], reduced[order], float(reduced.min(initial=bound)))
        return self._answer(found, True, len(paths))

    def cost(self, path: Sequence[Hashable]) -> float:
        """Return a path's cost in the network, without duals; infinite if it is not feasible.

        Parameters
        ----------
        path
            Its visits, without the two ends.
        """
        return path_cost(self._terms.network, self._terms.visits(path, "path"))

    def _search(
        self, prices: Prices, threshold: float, count: int, stage: Stage, budget: Budget
    ) -> Found:
        try:
            return self._labeller.price(prices, threshold, count, stage, budget, share=1)
        except OverBudgetError:
            raise MemoryError("the labels need more than a gigabyte") from None

    def _forbid_cycles(self, paths: Paths) -> bool:
        """Return whether the best path has a cycle; if so, the next search will not find it."""
        labeller, visits = self._labeller, _visits(paths[:CYCLES_A_ROUND])
        if not visits or self._is_elementary(visits[0]):
            return False
        if not forbid_cycles(labeller.ng, visits[0], MAX_NEIGHBOURS):
            # A set is full, so the repeated item gets a counter of its own.
            network = labeller.network
            repeated = network.items == np.bincount(network.items[visits[0]])[1:].argmax() + 1
            resources = (*network.resources, Resource.load(repeated, 1))
            self._labeller = Labeller(replace(network, resources=resources), labeller.ng)
        for path in visits[1:]:
            forbid_cycles(labeller.ng, path, MAX_NEIGHBOURS)
        return True

    def _is_elementary(self, visits: list[int]) -> bool:
        served = [self._items[vertex] for vertex in visits if self._items[vertex]]
        return len(set(served)) == len(served)

    def _answer(self, found: Found, exact: bool, count: int) -> PricedPaths:
        visits, names = _visits(found.paths), self._terms.names
        keep = [k for k, v in enumerate(visits) if not self._elementary or self._is_elementary(v)]
        paths = [tuple(names[vertex] for vertex in visits[k]) for k in keep[:count]]
        return PricedPaths(paths, found.costs[keep[:count]], found.bound, exact)


def _nothing() -> PricedPaths:
    return PricedPaths([], np.zeros(0), -math.inf, False)


def _least(answer: PricedPaths) -> float:
    return float(answer.costs.min(initial=math.inf))


def _require_number(name: str, value: float, least: float = -math.inf) -> None:
    if not value >= least:
        wanted = "a number" if least == -math.inf else f"at least {least}"
        raise ValueError(f"{name} must be {wanted}, not {value!r}")


def _visits(paths: Paths) -> list[list[int]]:
    return [row[: row.index(0)] for row in paths.tolist()]


def _budget(time_limit: float | None) -> Budget:
    seconds = math.inf if time_limit is None else time_limit
    _require_number("time_limit", seconds, least=0)
    deadline = perf_counter() + seconds

    def poll() -> None:
        if perf_counter() > deadline:
            raise TimeoutError

    return Budget(poll)
