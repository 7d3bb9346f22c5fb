"""Tests the rules of custom resources against brute force."""

import math
from collections import defaultdict, deque
from itertools import pairwise, permutations, product
from typing import Any, Protocol

import numpy as np

from pricing.custom import CustomResource, ResourceError, State, uncompiled

Path = tuple[int, ...]
REGION = 7  # vertices; paths through so few share many of them
VISITS = 5  # a path ends after so many, or as soon as it can
MAX_VISITS = 30
DETOURS = 12  # the successors that are tried where the region offers no way on
TOLERANCE = 1e-9


class Network(Protocol):
    """What the tests use of a `pricing.Network`, which runs them when it is made."""

    @property
    def size(self) -> int: ...
    @property
    def cost(self) -> State: ...
    @property
    def proximity(self) -> State: ...
    @property
    def resources(self) -> Any: ...


def check_resources(network: Network, rounds: int = 20, paths: int = 25, seed: int = 0) -> int:
    """Test the dominance rule, the reverse and join, and the bound of each custom resource.

    Each round draws feasible paths through a few neighbouring vertices. It cuts them at every
    visit, and prices every first part with every second part in full.

    Parameters
    ----------
    network
        A small network with custom resources.
    rounds, paths
        The number of rounds, and of the paths that each draws.
    seed
        Selects the paths.

    Returns
    -------
    int
        The number of such combinations. If it is 0, nothing was tested.

    Raises
    ------
    ResourceError
        With the paths that show a rule to be wrong.
    """
    random, tested = np.random.default_rng(seed), 0
    for position, resource in enumerate(network.resources):
        if not isinstance(resource, CustomResource) or network.size == 1:
            continue
        try:
            _reach_every_vertex(network, resource)
            # Tables take long to make, so the brief test of a new network does without them.
            prepared = (
                resource.prepare(network.cost, 1.0) if resource.prepare and rounds > 1 else None
            )
            for _ in range(rounds):
                drawn = _draw(network, resource, paths, random)
                tested += _check_halves(resource, drawn, leads=position == 0)
                if prepared is not None:
                    _check_bound(network, resource, drawn, prepared[0])
                if resource.reverse is not None:
                    _check_halves(resource.reverse, {p[::-1] for p in drawn}, leads=position == 0)
        except ResourceError:
            raise
        except Exception as error:
            raise ResourceError(
                f"{resource}: with {network.size} vertices and a state of length "
                f"{len(resource.initial)}, one of its functions raised {error!r}"
            ) from error
    return tested


def _reach_every_vertex(network: Network, resource: CustomResource) -> None:
    """Run `extend` into and out of each vertex: compiled, it would read past a short array."""
    for own, cost in ((resource, network.cost), (resource.reverse, network.cost.T)):
        if own is None:
            continue
        waiting, unseen = deque([(0, own.initial)]), np.arange(network.size) > 0
        tries = DETOURS * network.size
        while waiting:
            tail, state = waiting.popleft()
            if cost[tail, 0] < math.inf:
                own.step(state.copy(), tail, 0)
            for head in np.flatnonzero(unseen & (cost[tail] < math.inf))[:tries].tolist():
                after, tries = state.copy(), tries - 1
                if own.step(after, tail, head) < math.inf:
                    unseen[head] = False
                    waiting.append((head, after))


def _draw(
    network: Network, resource: CustomResource, count: int, random: np.random.Generator
) -> set[Path]:
    """Return paths that this resource allows, with vertex 0 at both ends."""
    centre, arcs = int(random.integers(1, network.size)), np.isfinite(network.cost)
    distance = np.minimum(network.proximity[centre], network.proximity[:, centre])[1:]
    region = list({centre, *(np.argsort(distance, kind="stable")[: REGION - 1] + 1).tolist()})
    paths = set()
    for _ in range(count):
        path: Path = (0,)
        state, ended = resource.initial, False
        for visits in range(MAX_VISITS):
            if ended and visits >= VISITS:
                break
            heads = random.permutation(region).tolist() if visits < VISITS else []
            heads += (random.permutation(np.flatnonzero(arcs[path[-1], 1:]))[:DETOURS] + 1).tolist()
            for head in heads:
                after = state.copy()
                if arcs[path[-1], head] and resource.step(after, path[-1], head) < math.inf:
                    path, state = (*path, head), after
                    if arcs[head, 0] and resource.step(state.copy(), head, 0) < math.inf:
                        ended = True
                        paths.add((*path, 0))
                    break
            else:
                break
    return paths


def _follow(resource: CustomResource, state: State, path: Path) -> tuple[float, State]:
    cost, state = 0.0, state.copy()
    for tail, head in pairwise(path):
        if cost < math.inf:
            cost += resource.step(state, tail, head)
    return cost, state


def _check_halves(resource: CustomResource, paths: set[Path], leads: bool) -> int:
    starts: defaultdict[int, set[Path]] = defaultdict(set)
    ends: defaultdict[int, set[Path]] = defaultdict(set)
    for path in paths:
        for cut in range(1, len(path) - 1):
            starts[path[cut]].add(path[: cut + 1])
            ends[path[cut]].add(path[cut:])

    for vertex in starts:
        states = {start: _follow(resource, resource.initial, start)[1] for start in starts[vertex]}
        costs = {
            (start, end): _follow(resource, states[start], end)[0]
            for start, end in product(states, ends[vertex])
        }
        for start, other in permutations(states, 2):
            if (handicap := _handicap(resource, states[start], states[other], leads)) < math.inf:
                for end in ends[vertex]:
                    if _above(costs[start, end], costs[other, end] + handicap):
                        raise ResourceError(
                            f"{resource} is not monotone under its dominance rule: state "
                            f"{states[start]} after {start} dominates {states[other]} after "
                            f"{other}, but going on by {end} costs {costs[start, end]} "
                            f"against {costs[other, end]}"
                            + f" and a handicap of {handicap}"
                            * (handicap > 0)
                        )
        for (start, end), cost in costs.items() if resource.reverse is not None else ():
            joined = _joined(resource, states[start], end)
            if _above(cost, joined) or _above(joined, cost):
                raise ResourceError(
                    f"{resource}: after {start}, going on by {end} costs {cost}, "
                    f"but {joined} by its reverse and join"
                )
    return sum(len(starts[vertex]) * len(ends[vertex]) for vertex in starts)


def _check_bound(network: Network, resource: CustomResource, paths: set[Path], tables: Any) -> None:
    assert resource.bound is not None
    for path in paths:
        for cut in range(1, len(path)):
            state, end = _follow(resource, resource.initial, path[:cut])[1], path[cut - 1 :]
            cost = _follow(resource, state, end)[0] + sum(
                network.cost[arc] for arc in pairwise(end)
            )
            if _above(bound := uncompiled(resource.bound)(state, *end[:2], tables), cost):
                raise ResourceError(
                    f"{resource}: after {path[:cut]}, going on by {end} costs {cost} with its "
                    f"arcs, but the bound is {bound}"
                )


def _handicap(resource: CustomResource, state: State, other: State, leads: bool) -> float:
    if leads and state[0] > other[0]:
        return math.inf
    if resource.handicap is not None:
        return float(uncompiled(resource.handicap)(state, other, resource.data))
    if resource.dominates is not None:
        return 0.0 if uncompiled(resource.dominates)(state, other, resource.data) else math.inf
    return 0.0 if (state <= other).all() else math.inf


def _joined(resource: CustomResource, state: State, end: Path) -> float:
    assert resource.reverse is not None
    cost, back = _follow(resource.reverse, resource.reverse.initial, end[::-1])
    if cost == math.inf or _above(state[0] + back[0], resource.limit):
        return math.inf
    if resource.join is None:
        return cost
    return cost + float(uncompiled(resource.join)(state, back, end[0], resource.data))


def _above(value: float, other: float) -> bool:
    return value > other + TOLERANCE * (1 + abs(other))
