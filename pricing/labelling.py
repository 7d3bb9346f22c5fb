"""The label-setting kernel for one direction.

Buckets of the first resource are opened in order. An extension waits in its bucket as a small
entry, and becomes a label only when the bucket opens. The survivors settle cheapest first, so a
settled label never has to be removed.

The kernel returns when it needs more room or has done its quota of work, and resumes from its
cursor. That is how storage grows, and how deadlines and Ctrl-C are honoured inside a long call.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.champions import CHAMPION_WORK, crown, is_outdone
from pricing.graph import (
    Costs,
    Graph,
    arrival,
    bucket_of,
    day_cost,
    day_of,
    day_saving,
    last_start_until,
    start_in_shift,
)
from pricing.heap import sift_down
from pricing.jit import hot_kernel, inlined
from pricing.labels import Labels, Settled, append, is_record, level_of, second_of
from pricing.network import Floats
from pricing.ng import carried_memory
from pricing.operations import (
    carried_value,
    completion_bound,
    extend,
    find_dominator,
    finer_bound,
    is_hopeless,
    join,
    visit,
)
from pricing.penalties import Counters
from pricing.rivals import beats, enter_gathered, enter_queued
from pricing.screening import (
    SCREEN_WORK,
    keep_affordable,
    keep_open,
    least_toll,
    list_against_rivals,
    list_completable,
)
from pricing.simd import LANES
from pricing.waiting import Queue, dequeue, enqueue, fetch_ahead, makes_shortlist, open_shortlist

DONE, PAUSED, NEED_BLOCKS, NEED_ENTRIES, NEED_CANDIDATES = range(5)
ARC_WORK, CANDIDATE_WORK, LABEL_WORK, OUTLOOK_WORK = 9, 45, 150, 300
TRIAL = 0  # the candidate row in which extensions are tried against the opposite labels


class Rules(NamedTuple):
    """How far to label, and what to leave out."""

    reach: float  # no label has more of the first resource
    test_from: float  # from this value on, a label needs a completion that costs at most
    threshold: float  # this
    bucket_size: int  # labels for each bucket, beside those that set a record; 0 for no limit
    by_bound: bool = False  # whether a bound on its completions will do for that test


@hot_kernel
def advance(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    rules: Rules,
    settled: Settled,
    opposite: Settled,
    queue: Queue,
    first_use: Floats,
    cursors: NDArray[np.void],
    work_limit: int,
) -> int:
    """Go on labelling. first_use[i, j] falls to the least value at i that the arc is used with."""
    cursor = cursors[0]
    while cursor["work"] < work_limit:
        bucket, vertex = cursor["bucket"], cursor["vertex"]
        if cursor["heap_size"] > 0:
            if cursor["blocks"] == len(settled.vertex):
                return NEED_BLOCKS
            if cursor["entries"] + len(settled.newest) >= len(queue.parent):
                return NEED_ENTRIES
            label = settle_cheapest(graph, costs, counters, rules, settled, opposite, queue, cursor)
            if label >= 0:
                queue_extensions(
                    graph,
                    costs,
                    counters,
                    rules,
                    settled,
                    opposite,
                    queue,
                    first_use,
                    cursor,
                    label,
                )
        elif queue.first[bucket, vertex] >= 0:
            if not gather(graph, costs, counters, settled, queue, cursor, work_limit):
                return PAUSED if cursor["work"] >= work_limit else NEED_CANDIDATES
        elif queue.waiting[bucket] > 0:
            # A short arc can refill a bucket that was already emptied, hence the round robin.
            cursor["vertex"] = vertex + 1 if vertex + 1 < len(settled.newest) else 1
        else:
            close_bucket(settled, cursor)
            if bucket + 1 == graph.buckets:
                return DONE
            cursor["bucket"] = bucket + 1
    return PAUSED


@inlined
def gather(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    settled: Settled,
    queue: Queue,
    cursor: np.void,
    work_limit: int,
) -> bool:
    """Turn the open bucket's entries into a heap of candidates; return whether all are done."""
    bucket, head = cursor["bucket"], cursor["vertex"]
    labels, candidates, rivals = settled.labels, queue.candidates, queue.rivals
    while queue.first[bucket, head] >= 0:
        row = cursor["gathered"] + 1
        if row == len(candidates.cost) or cursor["work"] >= work_limit:
            return False
        entry = dequeue(queue, cursor, bucket, head)
        if queue.first[bucket, head] >= 0:
            fetch_ahead(counters, settled, queue, queue.first[bucket, head], head)
        label = queue.parent[entry]
        tail = settled.vertex[label // LANES]
        cursor["work"] += CANDIDATE_WORK + graph.custom_work
        value = queue.value[entry]
        if (
            extend(graph, costs, counters, labels, label, tail, head, value, candidates, row)
            < np.inf
        ):
            candidates.memory[row] = carried_memory(graph.ng, labels.memory[label], tail, head)
            if rivals.possible and candidates.memory[row] == 0:
                start, second = candidates.used[0, row], second_of(candidates, row)
                rival = candidates.cost[row] + day_cost(graph, costs, start, head), start, second
                level = level_of(settled, second)
                enter_gathered(counters, labels, rivals, (label, tail, head), level, rival)
            visit(graph, costs, counters, candidates, row, head)
            better, work = find_dominator(graph, counters, settled, head, candidates, row, 0)
            cursor["work"] += work
            if better < 0:
                queue.heap[row - 1] = row
                cursor["gathered"] = row
            elif graph.eager and candidates.memory[row] == 1:
                crown(queue.champions, labels, better, head)

    size = cursor["gathered"]
    for position in range(size // 2 - 1, -1, -1):
        sift_down(queue.heap, size, position, candidates.cost)
    cursor["heap_size"], cursor["gathered"], cursor["settled_here"] = size, 0, 0
    cursor["oldest_block"] = max(settled.newest[head] // LANES, 0)
    return True


@inlined
def settle_cheapest(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    rules: Rules,
    settled: Settled,
    opposite: Settled,
    queue: Queue,
    cursor: np.void,
) -> int:
    """Settle the cheapest candidate and return its label, or drop it and return -1."""
    vertex, row = cursor["vertex"], queue.heap[0]
    cursor["heap_size"] -= 1
    queue.heap[0] = queue.heap[cursor["heap_size"]]
    sift_down(queue.heap, cursor["heap_size"], 0, queue.candidates.cost)
    if 0 < rules.bucket_size <= cursor["settled_here"]:
        cursor["work"] += CANDIDATE_WORK
        if not is_record(
            settled, vertex, queue.candidates.cost[row], second_of(queue.candidates, row)
        ):
            return -1
    oldest = cursor["oldest_block"]
    better, work = find_dominator(graph, counters, settled, vertex, queue.candidates, row, oldest)
    cursor["work"] += work + LABEL_WORK + graph.custom_work
    if better >= 0:
        return -1
    parent, value = queue.candidates.parent[row], queue.candidates.used[0, row]
    # Most extensions are dominated, so the dearer test waits until now.
    if parent >= 0 and value >= rules.test_from and not rules.by_bound:
        arc = parent, settled.vertex[parent // LANES], vertex, value
        if not completes(graph, costs, counters, rules, settled, opposite, queue, cursor, arc):
            return -1

    label = append(settled, vertex, queue.candidates, row, cursor["blocks"])
    cursor["blocks"] = max(cursor["blocks"], label // LANES + 1)
    cursor["labels"] += 1
    cursor["settled_here"] += 1
    if cursor["settled_here"] == rules.bucket_size and not settled.levels_per_unit:
        cursor["heap_size"] = 0
    return label


@inlined
def queue_extensions(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    rules: Rules,
    settled: Settled,
    opposite: Settled,
    queue: Queue,
    first_use: Floats,
    cursor: np.void,
    label: int,
) -> None:
    """Queue the feasible extensions of a new label."""
    labels, trial, tail = settled.labels, queue.candidates, cursor["vertex"]
    used, memory = labels.used[0, label], labels.memory[label]
    in_time = used + graph.consumption[0, tail, 0] <= graph.ceiling[tail, 0]
    if in_time and labels.cost[label] + costs.arc[tail, 0] <= rules.threshold:
        first_use[tail, 0] = min(first_use[tail, 0], used)

    saving = day_saving(graph, costs, used, tail) if graph.backward else 0.0
    if saving > 0:
        # Backwards the day is a choice: the day before is cheaper, but leaves less time. Days
        # on which the path cannot yet be cheap enough are skipped.
        days = 1.0
        if used >= rules.test_from:
            excess = labels.cost[label] - rules.threshold
            excess += least_toll(graph, costs, tail, used, opposite)
            days = max(np.floor(excess / saving), days)
            cursor["work"] += SCREEN_WORK * costs.degree[tail]
        earlier = last_start_until(graph, day_of(graph, used) - days, tail)
        if earlier <= min(graph.upper[0, tail], rules.reach):
            open_shortlist(queue, bucket_of(graph, earlier), tail)
            enqueue(graph, queue, cursor, labels.parent[label], tail, earlier)

    eager, rivals = graph.eager, queue.rivals
    work = narrow_arcs(graph, costs, rules, labels, opposite, queue, cursor, label)
    for position in range(cursor["arcs"]):
        head = queue.arcs.heads[position]
        work += ARC_WORK
        reached = arrival(graph, used, tail, head)
        start = start_in_shift(graph, reached, head)
        if start > min(graph.ceiling[tail, head], rules.reach) or memory & graph.ng.bit[tail, head]:
            continue
        cost = labels.cost[label] + costs.arc[tail, head]
        tested = start >= rules.test_from
        if tested and cost + completion_bound(graph, opposite, head, reached) > rules.threshold:
            continue
        second = 0.0
        if len(labels.used) > 1 and not eager:
            second = carried_value(graph, labels, label, 1, tail, head)
            if second == np.inf:
                continue
            if (
                tested
                and cost + finer_bound(graph, opposite, head, reached, second) > rules.threshold
            ):
                continue
        if eager:
            work += OUTLOOK_WORK * len(graph.outlook)
            if is_hopeless(graph, labels, label, tail, head, rules.threshold):
                continue
            extra = extend(graph, costs, counters, labels, label, tail, head, reached, trial, TRIAL)
            work += ARC_WORK + graph.custom_work
            cost, start = trial.cost[TRIAL], max(start, trial.used[0, TRIAL])
            if extra == np.inf and len(queue.closed_from):
                queue.closed_from[tail, head] = min(queue.closed_from[tail, head], used)
            if extra == np.inf or start > rules.reach:
                continue
        if start >= rules.test_from and used < first_use[tail, head] and not rules.by_bound:
            arc = label, tail, head, reached
            if not completes(graph, costs, counters, rules, settled, opposite, queue, cursor, arc):
                continue
            first_use[tail, head] = used

        cost += day_cost(graph, costs, start, head)
        bucket, level = bucket_of(graph, start), level_of(settled, second)
        rival = cost, start, second
        if rivals.possible and (
            beats(rivals.early, level, head, rival)
            or (queue.first[bucket, head] >= 0 and beats(rivals.waiting, bucket, head, rival))
        ):
            continue
        if eager and not len(queue.closed_from):
            work += CHAMPION_WORK
            if is_outdone(graph, counters, queue.champions, trial, TRIAL, head):
                continue
        if rules.bucket_size and not (
            makes_shortlist(queue, bucket, head, cost) or is_record(settled, head, cost, second)
        ):
            continue
        enqueue(graph, queue, cursor, label, head, start)
        if rivals.possible:
            enter_queued(graph, counters, labels, rivals, (label, tail, head), level, rival)
    cursor["work"] += work


@inlined
def completes(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    rules: Rules,
    settled: Settled,
    opposite: Settled,
    queue: Queue,
    cursor: np.void,
    arc: tuple[int, int, int, float],
) -> bool:
    """Whether a label, over an arc (tail, head, value there), ends a path within the threshold."""
    labels, trial = settled.labels, queue.candidates
    label, tail, head, reached = arc
    if extend(graph, costs, counters, labels, label, tail, head, reached, trial, TRIAL) == np.inf:
        return False
    trial.memory[TRIAL] = carried_memory(graph.ng, labels.memory[label], tail, head)
    partner, _, work = join(graph, counters, opposite, head, trial, TRIAL, rules.threshold, True)
    cursor["work"] += work + CANDIDATE_WORK + graph.custom_work
    return partner >= 0


@inlined
def narrow_arcs(
    graph: Graph,
    costs: Costs,
    rules: Rules,
    labels: Labels,
    opposite: Settled,
    queue: Queue,
    cursor: np.void,
    label: int,
) -> int:
    """Keep the arcs that a label, or a dearer one of its bucket, may use; return the work."""
    tail, tested, work = cursor["vertex"], rules.test_from < np.inf, 0
    if cursor["settled_here"] == 1:
        used = labels.used[0, label]
        for place in range(cursor["heap_size"]):
            used = min(used, queue.candidates.used[0, queue.heap[place]])
        if tested:
            cursor["arcs"] = list_completable(
                graph, costs, tail, used, used, -np.inf, rules.test_from, opposite, queue.arcs
            )
        else:
            cursor["arcs"] = list_against_rivals(
                graph, costs, tail, used, rules.reach, queue.rivals, queue.arcs
            )
        work = SCREEN_WORK * costs.degree[tail]
        if len(queue.closed_from):
            cursor["arcs"] = keep_open(queue.arcs, cursor["arcs"], queue.closed_from[tail], used)
    limit = rules.threshold if tested else 0.0
    cursor["arcs"] = keep_affordable(queue.arcs, cursor["arcs"], labels.cost[label], limit)
    return work


@inlined
def close_bucket(settled: Settled, cursor: np.void) -> None:
    """Record what the opposite direction needs to join with the labels up to this bucket."""
    bucket = cursor["bucket"]
    row = settled.row_of[bucket - 1] if bucket > 0 else -1
    if cursor["labels"] > cursor["labels_closed"]:
        cursor["labels_closed"] = cursor["labels"]
        cursor["work"] += 3 * len(settled.newest)
        row += 1
        for vertex in range(len(settled.newest)):
            block = settled.newest[vertex] // LANES
            settled.block_until[row, vertex] = block
            settled.least_until[row, vertex] = (
                settled.least_so_far[block, -1] if block >= 0 else np.inf
            )
    settled.row_of[bucket] = row
