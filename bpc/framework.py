"""What is needed to solve a problem of your own, or to join the search. See docs/extending.md."""

from bpc.engine.plugins import BranchingRule, Candidate, Heuristic, Separator, branch_on
from bpc.engine.relaxation import RootRelaxation, generate_columns
from bpc.engine.search.state import State
from bpc.formulations import Fleet, Formulation, Load, Model, Plan, Tour, model_of
from bpc.heuristics import RuinRecreate
from master.sums import SumRow, Variable

__all__ = [
    "BranchingRule",
    "Candidate",
    "Fleet",
    "Formulation",
    "Heuristic",
    "Load",
    "Model",
    "Plan",
    "RootRelaxation",
    "RuinRecreate",
    "Separator",
    "State",
    "SumRow",
    "Tour",
    "Variable",
    "branch_on",
    "generate_columns",
    "model_of",
]
