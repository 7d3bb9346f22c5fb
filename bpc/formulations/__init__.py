"""Translation of problems into the search's terms, and of routes between the two."""

from bpc.engine.formulation import Fleet, Formulation, Load, Plan, Tour
from bpc.engine.model import Model, RouteModel
from bpc.formulations.translation import model_of

__all__ = ["Fleet", "Formulation", "Load", "Model", "Plan", "RouteModel", "Tour", "model_of"]
