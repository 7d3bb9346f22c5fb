"""Hands a tour to the search."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bpc.engine.formulation import Plan, Tour

if TYPE_CHECKING:
    from bpc.engine.search.context import Context


def offer(context: "Context", visits: Sequence[int]) -> bool:
    """Offer a tour to the incumbent, which checks it; return whether it was kept."""
    return context.incumbent.offer(Plan([Tour(0, tuple(visits))]))
