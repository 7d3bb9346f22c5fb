"""Seeded random instances."""

from bpc.generators.tamping import generate_tamping

__all__ = ["generate_tamping"]
