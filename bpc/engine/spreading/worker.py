"""A worker's part: search below one node for a while, and hand back what is left."""

import math
from dataclasses import replace
from typing import NamedTuple

from bpc.engine.formulation import Plan
from bpc.engine.preparation import Run, new_search
from bpc.engine.search.clock import Clock
from bpc.engine.search.ng_sets import NgSets
from bpc.engine.search.node import Node
from bpc.engine.search.primal import Primal
from bpc.engine.search.routes import Routes
from bpc.engine.search.tree import Subtree
from bpc.engine.spreading.board import Board
from bpc.result import Progress
from master.sifting import Sifter


class Job(NamedTuple):
    """A node with all that is needed to work on it. No further node is begun after `seconds`."""

    run: Run
    node: Node
    ng: NgSets
    seconds: float


class Outcome(NamedTuple):
    """The subtree's bounds hold for solutions that beat `plan`."""

    plan: Plan | None
    subtree: Subtree
    stopped_by: str | None


def attached(node: Node, sifter: Sifter) -> Node:
    """Return a copy of a node that uses another LP engine, since a search's own cannot travel."""
    master = node.master.copy()
    master.sifter = sifter
    return replace(node, master=master)


def work_on(job: Job, board: Board) -> Outcome:
    """Do a job, until the board is closed at the latest."""
    clock = Clock(job.run.parameters.time_limit)

    def share(state: Progress) -> bool:
        if state.event == "tick":
            board.share(search.context.incumbent)
        return not board.is_open

    def explore(routes: Routes, primal: Primal) -> None:
        solver = search.node_solver(search.context, routes, primal, job.run.debug_solution)
        routes.ng.adopt(job.ng)
        while tree.open_nodes and (clock.seconds < job.seconds or not tree.nodes):
            tree.step(solver.children_of)

    with clock.running():
        search = new_search(job.run._replace(progress=share), clock)
        tree = search.tree
        tree.plant(replace(attached(job.node, search.context.sifter), parent=None))
        stopped_by = search.run(explore)
    subtree = tree.subtree()
    waiting, best = (
        [attached(node, Sifter()) for node in subtree.open],
        search.context.incumbent.best,
    )
    # What was pruned against our solution is safe only if the receiver accepts that solution.
    unresolved = min(subtree.unresolved, math.inf if best is None else best[0])
    subtree = subtree._replace(open=waiting, unresolved=unresolved)
    return Outcome(search.context.incumbent.plan, subtree, stopped_by)
