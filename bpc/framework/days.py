"""For a heuristic over several days: the annealer, and the steps that its kernel is made of."""

from bpc.engine.rota.iterations import next_customer
from bpc.engine.rota.routes import (
    Rota,
    add_visit,
    cheapest_place,
    cheapest_visit,
    overload_price,
    room,
)
from bpc.engine.rota.search import RotaAnnealer

__all__ = [
    "Rota",
    "RotaAnnealer",
    "add_visit",
    "cheapest_place",
    "cheapest_visit",
    "next_customer",
    "overload_price",
    "room",
]
