"""The three operations on labels: extend, find_dominator and join."""

import numpy as np

from pricing.envelopes import chord, least_completion
from pricing.graph import Costs, Graph, bucket_of, day_cost, is_ordered
from pricing.jit import inlined
from pricing.labels import Labels, Settled, level_of
from pricing.linking import compare_all, extend_all, least_rest
from pricing.penalties import Counters, count_visit, joined_cost, lead_covers_penalties
from pricing.simd import LANES, lanes_at_most, lanes_disjoint, lanes_sum_at_most, lowest_bit
from pricing.sketches import may_hold

# Work is counted in units of about a nanosecond, so that it can steer a search in place of a clock.
BLOCK_WORK, PENALTY_WORK, BRIEF_SEARCH = 10, 16, 300


@inlined
def extend(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    labels: Labels,
    label: int,
    tail: int,
    head: int,
    reached: float,
    out: Labels,
    row: int,
) -> float:
    """Carry a label over an arc into out[row], short of visiting the head.

    The first resource becomes `reached`, unless it is a custom one. The memory is the caller's to
    set. Returns what the resources add to the arc's cost; infinite if they do not allow it.
    """
    out.used[0, row] = labels.used[0, label] if graph.led else reached
    for resource in range(1, len(labels.used)):
        value = carried_value(graph, labels, label, resource, tail, head)
        if value == np.inf:
            return np.inf
        out.used[resource, row] = value
    extra = graph.rate[tail, head] * out.used[graph.latency_row, row] if graph.latency_row else 0.0
    if len(graph.custom):
        extra += extend_all(graph.custom, out.used, row, tail, head)
        if extra == np.inf or out.used[0, row] > graph.ceiling[tail, head]:
            return np.inf
    out.cost[row] = labels.cost[label] + costs.arc[tail, head] + graph.cost_weight * extra
    out.parent[row] = label
    for word in range(len(counters.guard)):
        out.states[row, word] = labels.states[label, word] & counters.keep[tail, head, word]
    return extra


@inlined
def carried_value(
    graph: Graph, labels: Labels, label: int, resource: int, tail: int, head: int
) -> float:
    """Return a later resource's value after an arc; infinite if that is too much."""
    value = labels.used[resource, label] + graph.consumption[resource, tail, head]
    if value > graph.upper[resource, head]:
        return np.inf
    return min(max(value, graph.lower[resource, head]), graph.kept[resource, head])


@inlined
def is_hopeless(
    graph: Graph, labels: Labels, label: int, tail: int, head: int, threshold: float
) -> bool:
    """Whether the outlook shows that no path over this arc is within the threshold."""
    return bool(
        len(graph.outlook)
        and labels.cost[label] + least_rest(graph.outlook, labels.used, label, tail, head)
        > threshold
    )


@inlined
def visit(
    graph: Graph, costs: Costs, counters: Counters, labels: Labels, row: int, vertex: int
) -> None:
    """Complete an extension: pay for the vertex's day and cuts, and remember it."""
    labels.cost[row] += day_cost(graph, costs, labels.used[0, row], vertex)
    labels.cost[row] += count_visit(counters, labels.states, row, vertex)
    labels.memory[row] |= 1


@inlined
def find_dominator(
    graph: Graph,
    counters: Counters,
    settled: Settled,
    vertex: int,
    candidates: Labels,
    row: int,
    oldest_block: int,
) -> tuple[int, int]:
    """Return a settled label, from `oldest_block` on, that is as good, or -1; and the work done."""
    cost, barred, work = candidates.cost[row], ~candidates.memory[row], 0
    compares_second = len(candidates.used) > 1 and is_ordered(graph, 1)
    second = candidates.used[1, row] if compares_second else np.inf
    block, level = settled.newest[vertex] // LANES, level_of(settled, second)
    # Where an outlook does the pruning, the search for a dominator mostly fails.
    patience = BRIEF_SEARCH if len(graph.outlook) and graph.cost_weight else np.inf
    while block >= oldest_block and settled.least_so_far[block, level] <= cost and work < patience:
        work += BLOCK_WORK
        if may_hold(settled.sketches, block, cost, second, barred):
            label, more = dominator_in(graph, counters, settled.labels, block, candidates, row)
            work += more
            if label >= 0:
                return label, work
        block = settled.previous[block]
    return -1, work


@inlined
def dominator_in(
    graph: Graph, counters: Counters, labels: Labels, block: int, candidates: Labels, row: int
) -> tuple[int, int]:
    """Return a label of a block that is at least as good as a candidate, or -1; and the work."""
    first, cost, work = block * LANES, candidates.cost[row], 0
    lanes = lanes_at_most(labels.cost, first, cost)
    lanes &= lanes_at_most(labels.used, first, candidates.used[0, row])
    lanes &= lanes_disjoint(labels.memory, first, ~candidates.memory[row])
    for resource in range(1, len(labels.used)):
        if is_ordered(graph, resource):
            offset = resource * len(labels.cost) + first
            lanes &= lanes_at_most(labels.used, offset, candidates.used[resource, row])
    while lanes:
        work += PENALTY_WORK
        label = first + lowest_bit(lanes)
        lead = cost - labels.cost[label]
        if lead_covers_penalties(counters, lead, labels.states, label, candidates.states, row):
            handicap = compare_all(graph.custom, False, labels.used, label, candidates.used, row, 0)
            if handicap == 0:
                return label, work
            lead -= graph.cost_weight * handicap  # NaN or negative if that is infinite
            if lead >= 0 and lead_covers_penalties(
                counters, lead, labels.states, label, candidates.states, row
            ):
                return label, work
        lanes &= lanes - 1
    return -1, work


@inlined
def completion_bound(graph: Graph, opposite: Settled, vertex: int, value: float) -> float:
    """Return a lower bound on the cost of going on from a vertex reached with `value`."""
    return opposite.least_until[opposite.row_of[bucket_of(graph, graph.span[0] - value)], vertex]


@inlined
def last_block(graph: Graph, opposite: Settled, vertex: int, room: float) -> int:
    """Return the newest block at a vertex whose labels may use at most `room`, or -1."""
    return opposite.block_until[opposite.row_of[bucket_of(graph, room)], vertex]


@inlined
def finer_bound(graph: Graph, opposite: Settled, vertex: int, value: float, second: float) -> float:
    """As `completion_bound`, given the second resource too."""
    block = last_block(graph, opposite, vertex, graph.span[0] - value)
    level = level_of(opposite, graph.span[1] - second)
    return opposite.least_so_far[block, level] if block >= 0 else np.inf


@inlined
def join(
    graph: Graph,
    counters: Counters,
    opposite: Settled,
    vertex: int,
    half: Labels,
    row: int,
    limit: float,
    any_will_do: bool,
) -> tuple[int, float, int]:
    """Find the opposite label at `vertex` that completes an extended label most cheaply.

    Returns that label (-1 if no path costs at most `limit`), the path's cost and the work done.
    """
    labels, cost = opposite.labels, half.cost[row]
    room = graph.span[0] - half.used[0, row]
    second = graph.span[1] - half.used[1, row] if len(labels.used) > 1 else np.inf
    partner, work, level = -1, 0, level_of(opposite, second)
    block = last_block(graph, opposite, vertex, room)
    delay, point, share = 0.0, 0, 0.0
    if graph.latency_row:
        delay = graph.cost_weight * half.used[graph.latency_row, row]
        point, share = chord(opposite, delay)
    while block >= 0 and cost + opposite.least_so_far[block, level] <= limit:
        if graph.latency_row and cost + least_completion(opposite, block, point, share) > limit:
            break
        work += BLOCK_WORK
        if may_hold(opposite.sketches, block, limit - cost, second, half.memory[row]):
            first = block * LANES
            if graph.latency_row:
                offset = graph.latency_row * len(labels.cost) + first
                lanes = lanes_sum_at_most(
                    labels.cost, first, limit - cost, labels.used, offset, delay
                )
            else:
                lanes = lanes_at_most(labels.cost, first, limit - cost)
            lanes &= lanes_at_most(labels.used, first, room)
            lanes &= lanes_disjoint(labels.memory, first, half.memory[row])
            for resource in range(1, len(labels.used)):
                spare = graph.span[resource] - half.used[resource, row]
                lanes &= lanes_at_most(labels.used, resource * len(labels.cost) + first, spare)
            while lanes:
                work += PENALTY_WORK
                label = first + lowest_bit(lanes)
                total = cost + labels.cost[label] + delay * labels.used[graph.latency_row, label]
                if len(graph.custom):
                    ahead, behind = (half.used, row), (labels.used, label)
                    if graph.backward:
                        ahead, behind = behind, ahead
                    extra = compare_all(graph.custom, True, *ahead, *behind, vertex)
                    # NaN fails the test below even if there is no limit.
                    total = total + graph.cost_weight * extra if extra < np.inf else np.nan
                total = joined_cost(counters, total, limit, half.states, row, labels.states, label)
                if total <= limit:
                    partner, limit = label, total
                    if any_will_do:
                        return partner, limit, work
                lanes &= lanes - 1
        block = opposite.previous[block]
    return partner, limit if partner >= 0 else np.inf, work
