"""The branch-and-bound tree: which node comes next, the global bound, and when to stop."""

import heapq
import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bpc.engine.search.clock import Stop
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.node import Node
from bpc.result import TreeNode

Expand = Callable[[Node], Sequence[Node]]  # works on a node, and returns its children


class Unfinished(Stop):
    """The tree itself stopped with open nodes; a deadline is a plain `Stop`."""


class Subtree(NamedTuple):
    """What became of a node in another tree, whose own numbers these are."""

    finished: list[TreeNode]
    open: list[Node]
    unresolved: float
    nodes: int


class Tree:
    """Takes the node of least bound first, but finishes an enumerated subtree before another.

    That way only one pool of routes is held at a time. Within it, where nodes are cheap, a node's
    first child comes next, which leads to solutions. A node that has been taken counts towards
    the bound until what became of it is known. Several threads may `step` at once.
    """

    def __init__(self, incumbent: Incumbent, bound: float) -> None:
        self._incumbent = incumbent
        self._first_bound = bound
        self._open: list[tuple[int, float, int, Node]] = []
        self._taken: list[Node] = []
        self._root: Node | None = None
        self._pushed, self._lock = 0, threading.RLock()
        self._unresolved = math.inf  # the least bound of nodes that neither closed nor split
        self._finished: list[TreeNode] = []
        self.nodes = 0
        self.on_node: Callable[[], None] = lambda: None

    @property
    def bound(self) -> float:
        """A proven bound on the optimum; infinite if there is no solution."""
        if self._root is None:
            return self._incumbent.rounded_up(self._first_bound)
        with self._lock:
            bounds = [node.bound for node in self._unfinished()]
            return self._incumbent.rounded_up(min([*bounds, self._unresolved]))

    @property
    def root_bound(self) -> float:
        """The bound before any branching, not rounded."""
        bound = self._first_bound if self._root is None else self._root.bound
        proven = self._incumbent.rounded_up(bound)
        return proven if bound >= self._incumbent.cutoff else min(bound, proven)

    @property
    def open_nodes(self) -> int:
        """The number of nodes that wait."""
        return len(self._open)

    @property
    def is_done(self) -> bool:
        """Whether no node waits or is being worked on."""
        with self._lock:
            return not (self._open or self._taken)

    @property
    def next_is_closed(self) -> bool:
        """Whether the next node needs no work, since its bound has reached the cutoff."""
        return self._open[0][-1].bound >= self._incumbent.cutoff

    @property
    def outline(self) -> tuple[TreeNode, ...]:
        """All nodes so far, in the order in which they were finished; the open ones last."""
        waiting = enumerate(self._unfinished(), len(self._finished))
        return (*self._finished, *(self._record(node, k, "open") for k, node in waiting))

    def raise_first_bound(self, bound: float) -> None:
        """Take in a bound on better solutions that was proven before the tree began."""
        self._first_bound = max(self._first_bound, bound)

    def explore(self, root: Node, expand: Expand, node_limit: int | None) -> None:
        """Run until no node is open. A `Stop` leaves `bound` valid."""
        self.plant(root)
        while self._open:
            self.step(expand, node_limit)
        self.conclude()

    def plant(self, root: Node) -> None:
        """Begin the tree."""
        self._push(root)
        self._root = root

    def step(self, expand: Expand, node_limit: int | None = None) -> bool:
        """Work on the next node; return whether there was one."""
        with self._lock:
            if not self._open:
                return False
            node = self.take()
            if needed := node.bound < self._incumbent.cutoff:
                if self.nodes == node_limit:
                    raise Unfinished("node_limit")
                self.nodes += 1
        children = expand(node) if needed else ()
        with self._lock:
            number = len(self._finished)
            for child in children:
                child.parent = number
                self._push(child, first=child is children[0])
            if needed and not children:
                self._unresolved = min(self._unresolved, node.bound)
            self._finished.append(self._record(node, number, "branched" if children else "closed"))
            self._taken.remove(node)
        self.on_node()
        return True

    def conclude(self) -> None:
        """Raise if a node could be neither closed nor split."""
        if self._unresolved < self._incumbent.cutoff:
            raise Unfinished("numerical")

    def take(self) -> Node:
        """Hand out the next node."""
        # A node is always on one of the lists, so that an interrupt cannot lose its bound.
        self._taken.append(self._open[0][-1])
        return heapq.heappop(self._open)[-1]

    def give_back(self, node: Node) -> None:
        """Let a node that was taken wait again."""
        self._push(node)
        self._taken.remove(node)

    def subtree(self) -> Subtree:
        """Return this tree for another to `graft`."""
        return Subtree(self._finished, self._unfinished(), self._unresolved, self.nodes)

    def graft(self, node: Node, subtree: Subtree) -> None:
        """Replace a node that was taken by what became of it. Offer its best solution first."""
        offset = len(self._finished)

        def parent(number: int | None) -> int | None:
            return node.parent if number is None else number + offset

        self._unresolved = min(self._unresolved, subtree.unresolved)
        for record in subtree.finished:
            own = record._replace(number=record.number + offset, parent=parent(record.parent))
            self._finished.append(own)
        for child in subtree.open:
            child.parent = parent(child.parent)
            self._push(child)
        self.nodes += subtree.nodes
        self._taken.remove(node)
        self.on_node()

    def _unfinished(self) -> list[Node]:
        return [*self._taken, *(entry[-1] for entry in self._open)]

    def _record(self, node: Node, number: int, outcome: str) -> TreeNode:
        return TreeNode(number, node.parent, min(node.bound, self._incumbent.cost), outcome)

    def _push(self, node: Node, first: bool = False) -> None:
        self._pushed += 1
        rank = 2 if node.pool is None else 1 - first
        heapq.heappush(self._open, (rank, node.bound, self._pushed, node))
