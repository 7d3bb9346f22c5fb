"""Compares a user's check with their formulation. If the two differ, a bound proves nothing."""

import math

import numpy as np

from bpc.engine.formulation import Formulation, Plan, cost_terms
from bpc.errors import InputError

TOLERANCE = 1e-7  # relative


def require_agreement(formulation: Formulation, plan: Plan, checked_cost: float) -> None:
    """Raise `InputError` unless a plan that passed the check costs the same in the formulation."""
    variables, step = formulation.variables, formulation.cost_step
    if len(plan.values) != len(variables):
        raise InputError(f"a plan has {len(plan.values)} values for {len(variables)} variables")
    if (terms := cost_terms(formulation, plan.tours)) is None:
        raise InputError(f"the check accepts {plan}, which does not serve each item once")
    terms += [variable.cost * value for variable, value in zip(variables, plan.values, strict=True)]
    cost, slack = math.fsum(terms), TOLERANCE * float(np.abs(terms).sum())
    if math.isinf(cost) or abs(cost - checked_cost) > slack:
        raise InputError(
            f"the check prices {plan} at {checked_cost:.12g}, but the formulation at {cost:.12g}"
        )
    if step and abs(math.remainder(cost, step)) > min(slack, step / 100):
        raise InputError(f"{plan} costs {cost:.12g}, which is no multiple of cost_step {step:.12g}")
