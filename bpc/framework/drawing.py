"""For a problem's pictures: the map of routes, colours, and names as plain text."""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand

if TYPE_CHECKING:
    from bpc.drawing.days import draw_days
    from bpc.drawing.labels import BarLabel, label_points
    from bpc.drawing.positions import positions_from_costs
    from bpc.drawing.route_map import (
        MAX_LEGEND_ROUTES,
        RouteMap,
        Trail,
        draw_arrows,
        frame_map,
        legend_below,
        map_points,
    )
    from bpc.drawing.style import GREY, LITERAL, colour, new_axes, shown

__all__ = [
    "GREY",
    "LITERAL",
    "MAX_LEGEND_ROUTES",
    "BarLabel",
    "RouteMap",
    "Trail",
    "colour",
    "draw_arrows",
    "draw_days",
    "frame_map",
    "label_points",
    "legend_below",
    "map_points",
    "new_axes",
    "positions_from_costs",
    "shown",
]

__getattr__, __dir__ = on_demand(__name__)
