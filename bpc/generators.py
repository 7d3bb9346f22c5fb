"""Seeded random instances."""

from bpc.problems.stochastic.generator import generate_stochastic
from bpc.problems.tamping.generator import generate_tamping

__all__ = ["generate_stochastic", "generate_tamping"]
