"""Finds cuts that a fractional solution violates."""

from master.separation.capacity import capacity_cuts
from master.separation.rank1 import rank1_cuts

__all__ = ["capacity_cuts", "rank1_cuts"]
