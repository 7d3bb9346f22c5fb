"""Seeded random instances."""

from bpc.problems.tamping.generator import generate_tamping

__all__ = ["generate_tamping"]
