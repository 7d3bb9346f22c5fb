"""Searches that find good solutions and prove nothing."""

from bpc.heuristics.ruin_recreate import RuinRecreate

__all__ = ["RuinRecreate"]
