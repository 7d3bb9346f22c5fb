"""The separators, and the rule that ends a node's rounds of cuts."""

from bpc.engine.search.context import Context
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.rows import Row
from master.separation import capacity_cuts, rank1_cuts
from master.separation.rank1 import MIN_VIOLATION, Memory

CAPACITY_CUTS, RANK1_CUTS = 40, 80  # in one round
FRUITFUL, LEAST_EFFORT = 12, 0.1  # the search for capacity cuts shortens while it finds none
# Memory by vertex needs fewer rounds, memory by arc keeps labelling faster.
VERTEX_MEMORY_WORK = 6e7
SLIGHT_VIOLATION = 0.002  # such cuts raise a root's bound, but slow the tree
SOFT_LIMIT = 0.15  # of the pricing work limit; beyond it no rank-1 cut is added
# The same where pricing is in lattices, since a node is then cheap; and there also at most so many
# times, for each item, the work before the first such cut.
LATTICE_LIMIT, LATTICE_GROWTH = 0.03, 0.12


class CapacitySeparator:
    """Rounded capacity cuts, for each load of the formulation."""

    def __init__(self) -> None:
        self._effort = 1.0

    def separate(self, state: State) -> list[Row]:
        flow, rows = state.node_flows.sum(axis=0), state.node.master.rows
        cuts: list[Row] = []
        for demand, most in state.formulation.loads:
            cuts += capacity_cuts(
                flow, state.omitted, demand, most, rows, CAPACITY_CUTS, state.random, self._effort
            )
        effort = self._effort * (4 if len(cuts) >= FRUITFUL else 1 if cuts else 0.5)
        self._effort = min(max(effort, LEAST_EFFORT), 1)
        return cuts


class Rank1Separator:
    """Limited-memory rank-1 cuts, for as long as pricing can bear them."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self._memory: Memory = "vertices"
        self._first_work = 0

    def separate(self, state: State) -> list[Row]:
        node = state.node
        context, parameters, work = self._context, self._context.parameters, self._routes.exact_work
        if node.pool is None:
            if work > SOFT_LIMIT * parameters.pricing_work_limit:
                return []
            if node.surveyed:
                self._first_work = self._first_work or work
                most = LATTICE_GROWTH * context.items.count * self._first_work
                if work > min(LATTICE_LIMIT * parameters.pricing_work_limit, most):
                    return []
                is_cheap = work < min(VERTEX_MEMORY_WORK, most / 2)
                self._memory = "few vertices" if is_cheap else "arcs"
            elif work > VERTEX_MEMORY_WORK:
                self._memory = "arcs"
        cuts = rank1_cuts(
            state.columns,
            state.amounts,
            context.items,
            node.master.rows,
            max_rows=parameters.rank1_rows,
            limit=min(RANK1_CUTS, context.items.size),
            memory=self._memory if node.pool is None else "full",
            random=context.random,
            least=SLIGHT_VIOLATION if context.is_thorough_at(node) else MIN_VIOLATION,
        )
        return [*cuts]


class TailingOff:
    """Counts the rounds that closed too little of the gap."""

    def __init__(self, share: float, rounds: int) -> None:
        self._share, self._rounds_left = share, rounds

    def record(self, gain: float, gap: float) -> None:
        """Take in how much of the gap a round closed."""
        self._rounds_left -= gain < self._share * gap

    def end(self) -> None:
        """Allow no further round."""
        self._rounds_left = 0

    @property
    def reached(self) -> bool:
        """Whether cutting no longer pays."""
        return self._rounds_left <= 0
