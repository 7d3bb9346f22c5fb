"""For a problem that takes several searches, or has a method of its own."""

from bpc.engine.fewest_routes import run_fewest_first
from bpc.engine.preparation import Run
from bpc.engine.runs import checked_result, following, run_search
from bpc.engine.search.clock import Stop
from master.engines.waiting import solving

__all__ = [
    "Run",
    "Stop",
    "checked_result",
    "following",
    "run_fewest_first",
    "run_search",
    "solving",
]
