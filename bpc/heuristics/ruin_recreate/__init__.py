"""Ruin and recreate under simulated annealing, for any formulation."""

from bpc.heuristics.ruin_recreate.search import RuinRecreate

__all__ = ["RuinRecreate"]
