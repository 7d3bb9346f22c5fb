"""Puts the parts of branch-cut-and-price together, and runs them."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from bpc.formulations import Formulation, Tour
from bpc.parameters import Parameters
from bpc.result import Progress
from bpc.search.branching.rules import ArcRule, BranchingRule, ClusterRule, DayRule, FleetRule
from bpc.search.clock import Clock, Stop
from bpc.search.context import Context, columns_of, unverified
from bpc.search.debug import DebugSolution
from bpc.search.incumbent import Incumbent
from bpc.search.node import Node
from bpc.search.node_solver import NodeSolver
from bpc.search.primal import Primal
from bpc.search.reduction import Reduction, tie_weights
from bpc.search.restricted_master import RestrictedMaster
from bpc.search.root import first_bound, new_master
from bpc.search.routes import Routes
from bpc.search.tree import Tree
from bpc.search.warm_start import warm_start
from master.engines import lp_engine
from master.engines.program import NumericalError
from master.sifting import Sifter
from pricing.budget import Budget, OverBudgetError

REPORT_SECONDS = 0.1


class Search:
    """One run. Afterwards the incumbent holds the solution, and `tree` the bounds."""

    def __init__(
        self,
        formulation: Formulation,
        parameters: Parameters,
        incumbent: Incumbent,
        clock: Clock,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.tree = Tree(incumbent, first_bound(formulation))
        self.context = Context(
            formulation,
            parameters,
            incumbent,
            clock,
            Budget(self._poll),
            Sifter(lp_engine(parameters.lp_engine), clock.seconds_left),
            np.random.default_rng(parameters.seed),
        )
        self._progress = progress
        self._phase, self._reported_at = "heuristic", -math.inf
        self._over = False

    def run(self, debug_solution: Sequence[Tour] | None = None, prove: bool = True) -> str | None:
        """Search, or only run the heuristic; return why the search stopped early, if it did."""
        context = self.context
        try:
            with ExitStack() as cleanup:
                if context.parameters.threads > 1:
                    context.executor = cleanup.enter_context(
                        ThreadPoolExecutor(context.parameters.threads - 1)
                    )
                primal = Primal(context)
                cleanup.callback(primal.close)
                cleanup.callback(setattr, self, "_over", True)
                if self.tree.bound < context.incumbent.cost:
                    if prove:
                        self._prove(primal, debug_solution)
                    else:
                        primal.run_alone()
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

    def _prove(self, primal: Primal, debug_solution: Sequence[Tour] | None) -> None:
        context, parameters = self.context, self.context.parameters
        routes = Routes(context)
        weights = tie_weights(context.formulation.size, routes.symmetric)
        if debug_solution is not None:
            debug = DebugSolution(context, routes, debug_solution)
            debug.favour(weights)
            context.verify = debug.verify
        reduction, rules = Reduction(context, routes, weights), self._rules(routes)
        solver = NodeSolver(context, routes, reduction, rules, primal.catch_up)
        if parameters.restricted_master:
            # It searches a part of the routes only, so it may well lose the debug solution.
            aside = replace(
                context, parameters=replace(parameters, strong_branching=4), verify=unverified
            )
            helper = NodeSolver(aside, routes, Reduction(aside, routes, weights), rules)
            primal.restricted_master = RestrictedMaster(
                aside, routes, reduction, helper.children_of
            )

        def children_of(node: Node) -> list[Node]:
            self._phase = "tree" if node.depth else "root"
            if node.depth == 0:
                warm_start(context, routes, node)
            return solver.children_of(node, branch=self.tree.nodes != parameters.node_limit)

        primal.start()
        master = new_master(context)
        master.add_columns(routes.oriented(routes.costed(columns_of(context.incumbent.tours))))
        domains = tuple(pricer.domain for pricer in routes.pricers)
        root = Node(master, domains, self.tree.root_bound)
        self.tree.explore(root, children_of, parameters.node_limit)

    def _rules(self, routes: Routes) -> list[BranchingRule]:
        formulation, parameters = self.context.formulation, self.context.parameters
        rules: list[BranchingRule] = [ArcRule(routes.symmetric), FleetRule()]
        if parameters.cluster_branching:
            rules.append(ClusterRule(formulation))
        shifts = formulation.fleets[0].network.shifts
        if parameters.day_branching and shifts is not None:
            rules.append(DayRule(routes, shifts.day_length, shifts.latest_start))
        return rules

    def _poll(self) -> None:
        """Called often, from any thread: stop if it is time, and report progress."""
        clock, best = self.context.clock, self.context.incumbent.best
        if self._over or clock.seconds_left() <= 0:
            raise Stop("time_limit")
        if not clock.on_own_thread or clock.seconds < self._reported_at + REPORT_SECONDS:
            return
        self._reported_at = clock.seconds
        tree, cost = self.tree, None if best is None else best[0]
        state = Progress(clock.seconds, cost, tree.bound, tree.nodes, tree.open_nodes, self._phase)
        if self._progress is not None:
            self._progress(state)
        if state.gap is not None and 0 < state.gap <= self.context.parameters.gap:
            raise Stop("gap")
