"""Two-echelon routing as a model with variables, rows and plug-ins of its own."""

from bpc.formulations.two_echelon.model import TwoEchelonModel

__all__ = ["TwoEchelonModel"]
