"""Translation of problems into the search's terms, and of routes between the two."""

from bpc.formulations.formulation import Fleet, Formulation, Tour
from bpc.formulations.translation import formulate, to_routes, to_tours

__all__ = ["Fleet", "Formulation", "Tour", "formulate", "to_routes", "to_tours"]
