"""Ruin and recreate under simulated annealing, for any formulation."""

from bpc.engine.heuristic.search import RuinRecreate

__all__ = ["RuinRecreate"]
