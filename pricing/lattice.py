"""A small acyclic network, made of the times at which some known paths visit their vertices.

A *stop* is a vertex at one time. An arc leads to the first stop of its head that it can reach in
time, so each path through the lattice is feasible, and is no later than its stops say. Paths that
work the same night, or pass one vertex at about the same time, can thus exchange their parts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.graph import Graph, arrival, day_of, start_in_shift
from pricing.jit import hot_kernel, inlined
from pricing.network import Floats, Ints
from pricing.paths import Paths

Indices = NDArray[np.int32]


class Stops(NamedTuple):
    """In order of time. The first and the last are the start and the end of every path."""

    vertex: Indices
    time: Floats
    days: Ints  # (V, V): a bit for each day, modulo 64, on which a known path leaves by the arc


class Links(NamedTuple):
    """The arcs of a lattice. Stop s has the neighbours ``others[first[s] : first[s + 1]]``."""

    first: Indices
    others: Indices


class Lattice(NamedTuple):
    """Stops, and the arcs that a graph allows between them."""

    stops: Stops
    before: Links
    after: Links


def stops_of(graph: Graph, paths: Paths, timetable: Floats, unhurried: NDArray[np.bool_]) -> Stops:
    """Return the stops of paths that visit their vertices at these times.

    The `unhurried` vertices are as good on one day as on another. So each also has a stop at every
    open dawn, and the known arcs between them may be taken on any day.
    """
    size, last_day = len(graph.floor), timetable.max(initial=0) // graph.day_length
    dawns = graph.day_length * np.linspace(1, last_day, int(min(last_day, size))).round()
    extra = np.tile(np.flatnonzero(unhurried), len(dawns))
    width, known = max(paths.shape[1], 2), len(paths)
    paths = np.pad(paths, ((0, len(extra)), (0, width - paths.shape[1])))
    timetable = np.pad(timetable, ((0, len(extra)), (0, width - timetable.shape[1])))
    paths[known:, 0], timetable[known:, 0] = extra, dawns.repeat(unhurried.sum())
    room, days = np.count_nonzero(paths), np.zeros((size, size), np.int64)
    vertex, time = np.empty(room, np.int32), np.empty(room)
    table = np.full(2 << int(room).bit_length(), -1, np.int32)
    count = _collect(graph, paths, timetable, Stops(vertex, time, days), table)
    order = np.argsort(time[:count], kind="stable")
    days[(days != 0) & unhurried & unhurried[:, None]] = -1
    days[0] = -1  # a machine may well begin where another does
    times = np.concatenate([graph.origin[:1], time[order], [np.inf]])
    return Stops(np.pad(vertex[order], 1), times, days)


def linked(graph: Graph, stops: Stops) -> Lattice:
    """Return the lattice of the stops in a forward graph."""
    size, count = len(graph.floor), len(stops.vertex)
    by_vertex = _grouped(stops.vertex[:-1], np.arange(count - 1, dtype=np.int32), size)
    tails, heads = np.nonzero((stops.days != 0) & (graph.ceiling >= 0))
    successors = _grouped(tails, heads.astype(np.int32), size)
    room = int(np.diff(successors.first)[stops.vertex].sum()) + count
    after = Links(np.zeros(count + 1, np.int32), np.empty(room, np.int32))
    _link(graph, stops, by_vertex, successors, after)
    before = Links(np.zeros(count + 2, np.int32), np.empty(after.first[-1], np.int32))
    _reverse(after, before)
    return Lattice(stops, before, after)


def _grouped(keys: NDArray[np.integer], values: Indices, size: int) -> Links:
    first = np.append(0, np.bincount(keys, minlength=size).cumsum()).astype(np.int32)
    return Links(first, values[np.argsort(keys.astype(np.int16), kind="stable")])


@inlined
def day_bit(graph: Graph, time: float) -> int:
    """Return the bit that stands for a time's day."""
    return 1 << (int(day_of(graph, time)) & 63)


@hot_kernel
def _collect(graph: Graph, paths: Paths, timetable: Floats, stops: Stops, table: Indices) -> int:
    """Write the distinct stops, in no order, and return how many. `table` is for hashing."""
    count, mask = 0, len(table) - 1
    for row in range(len(paths)):
        for position in range(paths.shape[1] - 1):
            vertex, time = paths[row, position], timetable[row, position]
            if vertex == 0 or start_in_shift(graph, time, vertex) > time + graph.tolerance:
                break
            stops.days[vertex, paths[row, position + 1]] |= day_bit(graph, time)
            key = int(time * (4096 / graph.day_length)) * len(stops.days) + vertex
            place = (key * 0x2545F4914F6CDD1D >> 32) & mask
            while table[place] >= 0:
                if stops.vertex[table[place]] == vertex and stops.time[table[place]] == time:
                    break
                place = (place + 1) & mask
            else:
                table[place], stops.vertex[count], stops.time[count] = count, vertex, time
                count += 1
    return count


@hot_kernel
def _link(graph: Graph, stops: Stops, by_vertex: Links, successors: Links, after: Links) -> None:
    count, end = 0, len(stops.vertex) - 1
    for stop in range(end):
        tail, time = stops.vertex[stop], stops.time[stop]
        day = day_bit(graph, time)
        for place in range(successors.first[tail], successors.first[tail + 1]):
            head = successors.others[place]
            if head == 0 or not stops.days[tail, head] & day:
                continue
            start = start_in_shift(graph, arrival(graph, time, tail, head), head)
            if start > graph.ceiling[tail, head]:
                continue
            low, high = by_vertex.first[head], by_vertex.first[head + 1]
            while low < high:
                middle = (low + high) // 2
                other = by_vertex.others[middle]
                if other <= stop or stops.time[other] < start - graph.tolerance:
                    low = middle + 1
                else:
                    high = middle
            if low < by_vertex.first[head + 1]:
                after.others[count] = by_vertex.others[low]
                count += 1
        if stop and arrival(graph, time, tail, 0) <= graph.ceiling[tail, 0]:
            after.others[count] = end
            count += 1
        after.first[stop + 1] = count
    after.first[end + 1] = count


@hot_kernel
def _reverse(after: Links, before: Links) -> None:
    """`before.first` is one longer than it need be, and begins as 0."""
    for arc in range(len(before.others)):
        before.first[after.others[arc] + 2] += 1
    for stop in range(2, len(before.first)):
        before.first[stop] += before.first[stop - 1]
    for stop in range(len(after.first) - 1):
        for arc in range(after.first[stop], after.first[stop + 1]):
            other = after.others[arc]
            before.others[before.first[other + 1]] = stop
            before.first[other + 1] += 1
