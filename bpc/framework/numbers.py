"""For a problem's formulation: units in which sums are exact, and how far they may be off."""

from bpc.engine.decimals import common_step, decimal_factor, step_of_sums
from bpc.engine.horizon import horizon
from bpc.engine.plugins import FRACTIONAL
from bpc.engine.units import Units
from pricing.distances import least_times
from pricing.network import Floats
from pricing.rounding import EXACT_HALVES, noise

__all__ = [
    "EXACT_HALVES",
    "FRACTIONAL",
    "Floats",
    "Units",
    "common_step",
    "decimal_factor",
    "horizon",
    "least_times",
    "noise",
    "step_of_sums",
]
