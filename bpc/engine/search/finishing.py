"""A heuristic: solves a master in whole numbers over a few given routes."""

from bpc.engine.search.context import Context
from master.columns import Columns
from master.engines.mip import solve_integer
from master.master import Master

MIP_NODES = 500


def solve_as_mip(context: Context, master: Master, columns: Columns) -> None:
    """Offer the best solution found. The solver's tolerances are its own, so it proves nothing."""
    incumbent = context.incumbent
    cutoff = incumbent.cutoff + context.formulation.cost_step / 2 - master.base_cost
    program, integer = master.integer_program(columns)
    with context.clock.charge("mip"):
        outcome = solve_integer(
            program,
            integer,
            cutoff / master.unit,
            MIP_NODES,
            context.clock.seconds_left(),
            context.budget.poll,
        )
    if outcome.values is not None:
        amounts, values = outcome.values[: len(columns)], outcome.values[len(columns) :]
        values = values[: len(context.formulation.variables)]
        incumbent.offer(context.plan_of(columns[amounts > 0], values))
    context.budget.spend(outcome.work)
