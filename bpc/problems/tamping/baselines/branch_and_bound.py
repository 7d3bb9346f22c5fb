"""Branch-and-bound: split the top of the tree, then search the subtrees in threads, best first."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from bpc.problems.tamping.baselines import depth_first
from bpc.problems.tamping.baselines.assignment import NONE, new_assignment
from bpc.problems.tamping.baselines.depth_first import (
    DEPTH,
    FINISHED,
    FOUND,
    NODES,
    OPENING,
    PHASE,
    ROOT,
)
from bpc.problems.tamping.baselines.instance import Instance, Ints, plan_from_successors
from bpc.problems.tamping.baselines.node_bounds import new_scratch
from bpc.problems.tamping.baselines.tracker import POLL_SECONDS, Tracker
from bpc.problems.tamping.baselines.workload import Workload, workload

SUBTREES = 500  # enough to keep all threads busy to the end
MOST_SPLITS = 200  # where few children survive, splitting alone would search the whole tree
SLICE_SECONDS = 0.02


class Subtree(NamedTuple):
    """A partial solution, as the moves that lead to it."""

    bound: float
    moves: tuple[int, ...]


class Worker:
    """Searches one subtree at a time. `bound` covers what is left of it."""

    def __init__(self, instance: Instance, load: Workload, append: bool, order: Ints) -> None:
        self.instance = instance
        self.load = load
        self.tree = depth_first.new_tree(instance, append, order)
        self.scratch = new_scratch(instance)
        self.work = new_assignment(len(instance.cost))
        self.bound = math.inf
        self.steps = 1

    def enter(self, subtree: Subtree) -> None:
        """Make a subtree the one to search."""
        n, tree, depth = self.instance.jobs, self.tree, len(subtree.moves)
        tree.successor[:n] = NONE
        tree.successor[n:] = np.arange(n, len(tree.successor))
        for move in subtree.moves:
            predecessor, job = divmod(move, n)
            tree.successor[job], tree.successor[predecessor] = tree.successor[predecessor], job
        tree.state[ROOT] = tree.state[DEPTH] = depth
        tree.state[PHASE] = OPENING
        tree.bound[depth] = self.bound = subtree.bound
        self.scratch.warm_price[depth] = 0.0

    def explore(self, cutoff: float, steps: int, descend: bool) -> tuple[int, float]:
        """Call the kernel."""
        arrays = self.instance, self.load, self.tree, self.scratch, self.work
        return depth_first.explore(*arrays, cutoff, steps, descend)

    def advance(self, tracker: Tracker, descend: bool) -> bool:
        """Search for a moment. Return whether there is more to do."""
        started = time.perf_counter()
        status, bound = self.explore(tracker.cutoff, self.steps, descend)
        if time.perf_counter() - started > SLICE_SECONDS:
            self.steps = max(1, self.steps // 2)
        elif status == depth_first.PAUSED:
            self.steps *= 2
        if status == FOUND:
            tracker.offer(plan_from_successors(self.instance, self.tree.found))
        self.bound = bound
        return status != FINISHED

    def children(self, parent: Subtree) -> Iterator[Subtree]:
        """Yield the surviving children of a subtree that was searched without descending."""
        tree, depth = self.tree, len(parent.moves)
        for child in range(tree.kept[depth]):
            move = int(tree.child_move[depth, child])
            yield Subtree(float(tree.child_bound[depth, child]), (*parent.moves, move))


def compile_search(instance: Instance) -> None:
    """Compile the kernel, which both strategies share."""
    worker = Worker(instance, workload(instance), True, inclusion_order(instance))
    worker.enter(Subtree(0.0, ()))
    worker.explore(math.inf, 1, False)


def branch_and_bound(tracker: Tracker, append: bool, threads: int) -> None:
    """Search with the strategy Append or Include, until the tracker says stop."""
    instance = tracker.instance
    load, order = workload(instance), inclusion_order(instance)
    workers = [Worker(instance, load, append, order) for _ in range(threads)]
    subtrees = _split(tracker, workers[0])
    if not tracker.should_stop():
        _search_in_threads(tracker, workers, deque(sorted(subtrees)))


def inclusion_order(instance: Instance) -> Ints:
    """Order the jobs by falling cost per day; among equals, the farthest from those before."""
    n = instance.jobs
    round_trip = instance.cost[:n, :n] + instance.cost[:n, :n].T
    distance = instance.cost[n:, :n].min(axis=0) + instance.cost[:n, n:].min(axis=1)
    rate, order = instance.rate.copy(), np.empty(n, dtype=np.int64)
    for place in range(n):
        job = order[place] = np.argmax(np.where(rate == rate.max(), distance, -1.0))
        rate[job] = -1.0
        distance = np.minimum(distance, round_trip[job])
    return order


def _split(tracker: Tracker, worker: Worker) -> deque[Subtree]:
    """Expand the tree breadth first. The result is incomplete if the tracker says stop."""
    worker.enter(Subtree(0.0, ()))
    tracker.bound = tracker.root_bound = worker.explore(math.inf, 1, False)[1]
    tracker.nodes = worker.tree.state[NODES] = 1
    subtrees = deque([Subtree(tracker.bound, ())])
    for _ in range(MOST_SPLITS):
        if not 0 < len(subtrees) < SUBTREES:
            break
        parent = subtrees.popleft()
        worker.enter(parent)
        while not tracker.should_stop() and worker.advance(tracker, descend=False):
            tracker.nodes = int(worker.tree.state[NODES])
            tracker.report()
        tracker.nodes = int(worker.tree.state[NODES])
        if tracker.should_stop():
            break
        subtrees.extend(worker.children(parent))
        tracker.bound = min((subtree.bound for subtree in subtrees), default=math.inf)
        tracker.open_nodes = len(subtrees)
    worker.bound = math.inf
    return subtrees


def _search_in_threads(tracker: Tracker, workers: list[Worker], queue: deque[Subtree]) -> None:
    """Search a queue that is sorted by bound, while this thread watches the clock and Ctrl-C."""
    lock, stop = threading.Lock(), threading.Event()

    def work(worker: Worker) -> None:
        while not stop.is_set():
            with lock:  # so that `survey` finds each subtree in the queue or with a worker
                if not queue or queue[0].bound >= tracker.cutoff:
                    return
                worker.enter(queue.popleft())
            while not stop.is_set() and worker.advance(tracker, descend=True):
                pass

    def survey() -> None:
        with lock:
            running = [worker.bound for worker in workers if worker.bound < math.inf]
            tracker.bound = min([queue[0].bound if queue else math.inf, *running])
            tracker.open_nodes = len(queue) + len(running)
        tracker.nodes = sum(int(worker.tree.state[NODES]) for worker in workers)

    pool = ThreadPoolExecutor(len(workers))
    try:
        tasks = [pool.submit(work, worker) for worker in workers]
        while True:
            done, running = wait(tasks, POLL_SECONDS, FIRST_EXCEPTION)
            for task in done:
                task.result()  # raises what the worker raised
            survey()
            if not running or tracker.should_stop():
                break
            tracker.report()
    finally:
        stop.set()
        pool.shutdown()
        survey()
