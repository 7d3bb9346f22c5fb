"""Searches that find good solutions and prove nothing."""

from bpc.engine.heuristic import RuinRecreate

__all__ = ["RuinRecreate"]
