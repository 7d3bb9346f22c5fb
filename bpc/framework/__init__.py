"""What is needed to solve a problem of your own, or to join the search.

The modules of this package add helpers for checks, input, files, tables, pictures and models.
docs/guides/own-problem.md shows them in use.
"""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand

if TYPE_CHECKING:
    from bpc.checking.verdict import Verdict
    from bpc.cli.app import run_command
    from bpc.engine.formulation import Fleet, Formulation, Load, Plan, Tour
    from bpc.engine.heuristic import RuinRecreate
    from bpc.engine.model import Model, NamedModel
    from bpc.engine.plugins import (
        Annealer,
        Bounder,
        BranchingRule,
        Candidate,
        Heuristic,
        Separator,
        branch_on,
    )
    from bpc.engine.relaxation import RootRelaxation
    from bpc.engine.search.state import State
    from bpc.errors import InputError
    from bpc.kinds.kind import Kind
    from bpc.kinds.options import Option
    from bpc.kinds.problem import Problem
    from bpc.kinds.registry import register
    from bpc.kinds.report import Description, Report
    from bpc.kinds.source import Source
    from bpc.result import Progress, Result, Route, ScheduledJob
    from bpc.solutions import check
    from bpc.solver import generate_columns, model_of
    from master.sums import SumRow, Variable

__all__ = [
    "Annealer",
    "Bounder",
    "BranchingRule",
    "Candidate",
    "Description",
    "Fleet",
    "Formulation",
    "Heuristic",
    "InputError",
    "Kind",
    "Load",
    "Model",
    "NamedModel",
    "Option",
    "Plan",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "RootRelaxation",
    "Route",
    "RuinRecreate",
    "ScheduledJob",
    "Separator",
    "Source",
    "State",
    "SumRow",
    "Tour",
    "Variable",
    "Verdict",
    "branch_on",
    "check",
    "generate_columns",
    "model_of",
    "register",
    "run_command",
]

__getattr__, __dir__ = on_demand(__name__)
