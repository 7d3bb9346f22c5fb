"""The built-in branching rules of a search."""

from bpc.engine.plugins import BranchingRule
from bpc.engine.search.branching.rules import (
    ArcRule,
    ClusterRule,
    CountRule,
    DayRule,
    FleetRule,
    VariableRule,
)
from bpc.engine.search.branching.sets import SetRule
from bpc.engine.search.branching.vertices import VertexRule
from bpc.engine.search.context import Context
from bpc.engine.search.routes import Routes


def branching_rules(context: Context, routes: Routes) -> list[BranchingRule]:
    """Return the rules that the parameters switch on, and that suit the formulation."""
    parameters = context.parameters
    rules: list[BranchingRule] = [VariableRule()]
    if parameters.branch_on != "sets":
        rules.append(ArcRule(routes.reversible))
    if parameters.branch_on != "arcs":
        rules.append(SetRule())
    rules += [CountRule(context.formulation), FleetRule(), VertexRule(routes, context.items)]
    if parameters.cluster_branching:
        rules.append(ClusterRule(context.outline))
    shifts = (fleet.network.shifts for fleet in context.formulation.fleets)
    days = {0.0 if own is None else own.day_length for own in shifts}
    if parameters.day_branching and len(days) == 1 and (day_length := days.pop()):
        rules.append(DayRule(routes, context.items, day_length))
    return rules
