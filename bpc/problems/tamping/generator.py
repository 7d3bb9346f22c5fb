"""Tamping jobs on a seeded random rail network."""

import math
from itertools import combinations, pairwise
from random import Random

import networkx as nx

from bpc.framework import InputError
from bpc.framework.inputs import node_count, number, whole_number
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.random_rules import below, with_a_calendar
from bpc.problems.tamping.work import Job, Machine

_REGION_KM = 250
_STATIONS = 30
_COST_PER_KM = 10
_MINUTES_PER_KM = 1
# A direct line is built where the way round is this many times as long.
_DETOUR = 2.0

# A point of the network: a station (s,), or (a, b, kilometres from a) on the line from a to b.
Place = tuple[int, ...]


def generate_tamping(
    jobs: int = 12,
    machines: int = 3,
    *,
    seed: int = 0,
    cost_share: float = 0.5,
    max_cost: int = 1000,
    calendar: bool = False,
) -> TampingProblem:
    """Return a random tamping problem. The same arguments always give the same one.

    Jobs of 30 to 240 minutes lie on the lines between random stations. Each machine starts and
    ends at a station. Travel follows the shortest way along the lines, and all data are integers.

    Parameters
    ----------
    jobs, machines
        How many of each. Every machine needs a job.
    seed
        Selects the instance.
    cost_share
        The fraction of jobs that have a customer cost.
    max_cost
        The greatest cost per day.
    calendar
        Add weekends and a holiday, paces and days off for the machines, and rules for some jobs.
        The problem still has a plan.
    """
    jobs = whole_number(jobs, "jobs", least=1)
    machines = whole_number(machines, "machines", least=1)
    max_cost = whole_number(max_cost, "max_cost", least=1)
    seed = whole_number(seed, "seed")
    node_count(jobs + machines, "jobs and machines")
    if machines > jobs:
        raise InputError(f"every machine needs a job: {machines} machines, but only {jobs} jobs")
    if number(cost_share, "cost_share") > 1:
        raise InputError(f"cost_share must be between 0 and 1, not {cost_share}")

    random = Random(seed)
    stations = [
        (_REGION_KM * random.random(), _REGION_KM * random.random()) for _ in range(_STATIONS)
    ]
    lines = _build_lines(stations)
    posts = [(*line, km) for line, length in lines.items() for km in range(1, length)]
    places: list[Place] = [posts[below(random, len(posts))] for _ in range(jobs)]
    places += [(below(random, _STATIONS),) for _ in range(machines)]
    work = []
    for index in range(jobs):  # the places are in random order, so the first may have the costs
        duration, cost = 30 + 5 * below(random, 43), 1 + below(random, max_cost)
        has_cost = index < round(cost_share * jobs)
        work.append(Job(f"J{index + 1}", index, duration, cost if has_cost else 0))
    kilometres = _distances(lines, places)
    problem = TampingProblem(
        work,
        [Machine(f"M{k + 1}", jobs + k, jobs + k) for k in range(machines)],
        [[_COST_PER_KM * km for km in row] for row in kilometres],
        [[_MINUTES_PER_KM * km for km in row] for row in kilometres],
        coordinates=[_position(place, stations, lines) for place in places],
        name=f"tamping-n{jobs}-m{machines}-s{seed}",
    )
    return with_a_calendar(problem, random) if calendar else problem


def _build_lines(stations: list[tuple[float, float]]) -> dict[tuple[int, int], int]:
    """Join near stations first, wherever there is no way yet, or only a long way round."""
    network = nx.empty_graph(len(stations))
    pairs = combinations(range(len(stations)), 2)
    lines = {}
    for length, a, b in sorted((math.dist(stations[a], stations[b]), a, b) for a, b in pairs):
        if b not in nx.single_source_dijkstra_path_length(network, a, cutoff=_DETOUR * length):
            network.add_edge(a, b, weight=length)
            lines[a, b] = math.ceil(length)
    return lines


def _distances(lines: dict[tuple[int, int], int], places: list[Place]) -> list[list[int]]:
    network = nx.Graph()
    for (a, b), length in lines.items():
        stops = {0: (a,), length: (b,)} | {p[2]: p for p in places if p[:2] == (a, b)}
        for near, far in pairwise(sorted(stops)):
            network.add_edge(stops[near], stops[far], weight=far - near)
    reach = {place: nx.single_source_dijkstra_path_length(network, place) for place in set(places)}
    return [[reach[origin][target] for target in places] for origin in places]


def _position(
    place: Place, stations: list[tuple[float, float]], lines: dict[tuple[int, int], int]
) -> list[float]:
    if len(place) == 1:
        return [round(value, 1) for value in stations[place[0]]]
    a, b, km = place
    share = km / lines[a, b]
    return [round(p + share * (q - p), 1) for p, q in zip(stations[a], stations[b], strict=True)]
