"""For a problem's check: exact arithmetic, and the rules that all problems share."""

from bpc.checking.days import dated
from bpc.checking.rules import allowance, check_cover, exceeds, missing_arcs, total, written
from bpc.solutions import priced_routes

__all__ = [
    "allowance",
    "check_cover",
    "dated",
    "exceeds",
    "missing_arcs",
    "priced_routes",
    "total",
    "written",
]
