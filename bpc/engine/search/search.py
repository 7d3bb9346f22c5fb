"""Puts the parts of branch-cut-and-price together, and runs them."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

import numpy as np

from bpc.engine import tours
from bpc.engine.edges.branch_and_cut import BranchAndCut
from bpc.engine.formulation import Formulation, Outline, Plan, Tour
from bpc.engine.narrowing import dearest_part
from bpc.engine.nights import generation as nights
from bpc.engine.plugins import Annealer, Bounder, BranchingRule, Heuristic, Plugin, Separator
from bpc.engine.search.branching.choice import branching_rules
from bpc.engine.search.clock import Clock, Stop
from bpc.engine.search.context import Context, columns_of, unverified
from bpc.engine.search.crew import explore_together
from bpc.engine.search.debug import DebugSolution
from bpc.engine.search.diving import Diver
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.monitor import Callback, Monitor
from bpc.engine.search.node import Node
from bpc.engine.search.node_solver import NodeSolver
from bpc.engine.search.primal import Primal
from bpc.engine.search.reduction import Reduction, tie_weights
from bpc.engine.search.restricted_master import RestrictedMaster
from bpc.engine.search.root import first_bound, new_master
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from bpc.engine.search.tree import Expand, Tree
from bpc.engine.search.warm_start import warm_start
from bpc.parameters import Parameters
from master.engines import lp_engine
from master.engines.program import NumericalError
from master.sifting import Sifter
from pricing.budget import OverBudgetError

DEAR_ARC, DEAR_MASTER = 2, 1000  # times the cost of a solution


class Search:
    """One run. Afterwards the incumbent holds the solution, and `tree` the bounds."""

    def __init__(
        self,
        formulation: Formulation,
        parameters: Parameters,
        incumbent: Incumbent,
        clock: Clock,
        plugins: Sequence[Plugin] = (),
        callback: Callback | None = None,
    ) -> None:
        outline = Outline(formulation)
        self.tree = Tree(incumbent, first_bound(formulation, outline))
        self.monitor = Monitor(parameters, incumbent, self.tree, clock, callback)
        poll = self.monitor.budget.poll
        dense = parameters.dense_simplex and parameters.lp_engine == "glop"
        self.context = Context(
            formulation,
            outline,
            parameters,
            incumbent,
            clock,
            self.monitor.budget,
            Sifter(lp_engine(parameters.lp_engine), clock.seconds_left, poll, dense),
            np.random.default_rng(parameters.seed),
        )
        self._plugins, self._callback, self._restarts = plugins, callback, False
        self.draft: Sequence[Tour] = ()  # routes for the annealer to mend first

    def allow_restarts(self) -> None:
        """Stop by `OUT_OF_SCALE` once a solution dwarfs an arc, or what the master is scaled to."""
        self._restarts = True
        self.monitor.restart_below = dearest_part(self.context.formulation) / DEAR_ARC

    def restarted(self, formulation: Formulation) -> "Search":
        """Return a new search on another formulation, with this one's solution and bound."""
        context = self.context
        shared = context.parameters, context.incumbent, context.clock
        search = Search(formulation, *shared, self._plugins, self._callback)
        search.tree.raise_first_bound(self.tree.bound)
        search.monitor.history = self.monitor.history
        return search

    def run(self, task: Callable[[Routes, Primal], None]) -> str | None:
        """Do a task, such as `prove`, within the limits; return why it stopped early, if it did."""
        context = self.context
        try:
            with ExitStack() as cleanup:
                if self.tree.bound >= context.incumbent.cost:
                    return None
                if context.parameters.threads > 1:
                    context.executor = cleanup.enter_context(
                        ThreadPoolExecutor(context.parameters.threads - 1)
                    )
                routes = Routes(context)
                own = (plugin for plugin in self._plugins if isinstance(plugin, Annealer))
                primal = Primal(context, routes, next(own, None))
                cleanup.callback(self.monitor.catch_up)
                cleanup.callback(primal.close)
                cleanup.callback(self.monitor.stop, "interrupt")
                task(routes, primal)
        except Stop as stop:
            return str(stop)
        except TimeoutError:
            return "time_limit"
        except KeyboardInterrupt:
            return "interrupt"
        except (OverBudgetError, MemoryError):
            return "memory_limit"
        except NumericalError:
            return "numerical"
        return None

    def improve(self, routes: Routes, primal: Primal) -> None:
        """Run the heuristics alone."""
        self.context.heuristics_only = True
        self.start(primal)
        primal.annealing.run_alone()

    def prove(
        self,
        routes: Routes,
        primal: Primal,
        debug_solution: Plan | None = None,
        explore: Callable[[Node, Expand, Routes], None] | None = None,
    ) -> None:
        """Search until the best solution is proven optimal; `explore` replaces the tree's loop."""
        context, parameters = self.context, self.context.parameters
        solver = self.node_solver(context, routes, primal, debug_solution)
        self.start(primal)
        self.monitor.phase = "root"
        state = State(context, self.tree.bound)
        bounds = [("bounds", p.bounds(state)) for p in self._plugins if isinstance(p, Bounder)]
        if parameters.single_tour and tours.applies(context.formulation):
            bounds.append(("single tour", tours.bounds(context)))
        if parameters.night_bound and nights.applies(context):
            bounds.append(("night bound", nights.bounds(context)))
        edges = BranchAndCut(context)
        if parameters.edge_search and edges.applies:
            bounds.append(("edge search", edges.bounds()))
        for account, proven in bounds:
            with context.clock.charge(account):
                for bound in proven:
                    self.tree.raise_first_bound(bound)
                    if bound >= context.incumbent.cutoff:
                        return

        def children_of(node: Node) -> list[Node]:
            if node.depth:
                self.monitor.phase = "tree"
            else:
                edges.seed(node.master)
                warm_start(context, routes, node)
            return solver.children_of(node, branch=self.tree.nodes != parameters.node_limit)

        # A plug-in may keep a state of its own, which two threads would confuse.
        alone = any(
            isinstance(plugin, Separator | BranchingRule | Heuristic) for plugin in self._plugins
        )
        if explore is not None:
            explore(self.root(routes), children_of, routes)
        elif alone or parameters.threads == 1 or parameters.node_limit is not None:
            self.tree.explore(self.root(routes), children_of, parameters.node_limit)
        else:
            hire = partial(self._helpers, routes, debug_solution)
            explore_together(self.tree, self.monitor, self.root(routes), children_of, hire)

    def _helpers(self, routes: Routes, debug_solution: Plan | None) -> list[Expand]:
        """Return a worker for each further thread, which from now on serves nothing else."""
        self.context.executor = None
        count = self.context.parameters.threads - 1
        return [self._helper(routes, debug_solution) for _ in range(count)]

    def _helper(self, given: Routes, debug_solution: Plan | None) -> Expand:
        """Return what works on nodes with pricers and accounts of its own."""
        main, context = self.context, self.context.aside()
        routes = Routes(context)
        routes.ng.adopt(given.ng)
        routes.exact_work = given.exact_work
        solver = self.node_solver(context, routes, None, debug_solution)

        def children_of(node: Node) -> list[Node]:
            context.budget.byte_limit = main.budget.byte_limit
            return solver.children_of(node)

        return children_of

    def root(self, routes: Routes) -> Node:
        """Return the node of all solutions, with the incumbent's routes in its master."""
        master = new_master(self.context)
        if self._restarts:
            small = min(master.penalty / DEAR_MASTER, abs(self.context.incumbent.cost))
            self.monitor.restart_below = max(self.monitor.restart_below, small)
        known = routes.oriented(routes.costed(columns_of(self.context.incumbent.tours)))
        master.add_columns(known[np.isfinite(known.costs)])
        return Node(master, routes.domains, self.tree.root_bound)

    def node_solver(
        self, context: Context, routes: Routes, primal: Primal | None, debug_solution: Plan | None
    ) -> NodeSolver:
        """Return what works on a node, with all plug-ins."""
        parameters = context.parameters
        weights = tie_weights(context.formulation, routes.mirrors)
        if debug_solution is not None:
            debug = DebugSolution(context, routes, debug_solution)
            debug.favour(weights)
            context.verify = debug.verify
        reduction = Reduction(context, routes, weights)
        plugins = [*self._plugins, *branching_rules(context, routes)]
        if primal is None:
            return NodeSolver(context, routes, reduction, plugins)
        if parameters.diving:
            # A dive searches a part of the routes only, so it may lose the debug solution.
            primal.diver = Diver(replace(context, verify=unverified), routes)
        context.pause = primal.pause
        if parameters.restricted_master:
            primal.restricted_master = RestrictedMaster(context, routes, reduction)
        return NodeSolver(context, routes, reduction, [*plugins, primal])

    def start(self, primal: Primal) -> None:
        """Let every heuristic look for a first solution."""
        state = State(self.context, self.tree.bound)
        if self.draft:
            primal.annealing.mend(self.draft)
        for heuristic in (*self._plugins, primal):
            if isinstance(heuristic, Heuristic):
                with self.context.clock.charge("heuristics"):
                    heuristic.improve(state)
