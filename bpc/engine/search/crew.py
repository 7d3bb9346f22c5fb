"""Lets several threads work on the nodes of one tree.

Pricing, the LP and the other kernels release the interpreter's lock, so nodes run side by side.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from bpc.engine.search.monitor import Monitor
from bpc.engine.search.node import Node
from bpc.engine.search.tree import Expand, Tree

WAIT_SECONDS = 0.002


def explore_together(
    tree: Tree, monitor: Monitor, root: Node, expand: Expand, hire: Callable[[], Sequence[Expand]]
) -> None:
    """Run until no node is open. After the root, `hire` gives each further thread's worker."""
    tree.plant(root)
    tree.step(expand)
    helpers = hire() if tree.open_nodes else ()
    with ThreadPoolExecutor(len(helpers) or 1) as threads:
        try:
            running = [threads.submit(_work, tree, monitor, helper, ()) for helper in helpers]
            _work(tree, monitor, expand, running)
        except BaseException:
            monitor.stop("interrupt")
            raise
    tree.conclude()


def _work(tree: Tree, monitor: Monitor, expand: Expand, others: Sequence[Future[None]]) -> None:
    while not tree.is_done:
        for other in others:
            if other.done():
                other.result()  # one that has failed holds its node for ever
        if not tree.step(expand):
            monitor.budget.poll()
            time.sleep(WAIT_SECONDS)
