"""The methods and bounds of Theurich, Fischer and Scheithauer (2021), for comparison."""

from bpc.problems.tamping.baselines.customer_bounds import bin_packing_bound, simple_bound
from bpc.problems.tamping.baselines.linear_relaxation import lp_bound
from bpc.problems.tamping.baselines.methods import compile_kernels, run
from bpc.problems.tamping.baselines.tracker import Outcome
from bpc.problems.tamping.baselines.travel_bounds import (
    assignment_bound,
    christofides_bound,
    one_tree_bound,
    two_neighbour_bound,
)
from bpc.problems.tamping.baselines.workload import TimedBound

__all__ = [
    "Outcome",
    "TimedBound",
    "assignment_bound",
    "bin_packing_bound",
    "christofides_bound",
    "compile_kernels",
    "lp_bound",
    "one_tree_bound",
    "run",
    "simple_bound",
    "two_neighbour_bound",
]
