"""Pictures of results. They need matplotlib, which is imported only when one is drawn."""

from bpc.plots.bounds import plot_bounds
from bpc.plots.figure import KINDS, check_plot_path, save_plot, save_profile
from bpc.plots.profile import plot_profile
from bpc.plots.route_map import plot_routes
from bpc.plots.tree import plot_tree
from bpc.problems.tamping.chart import plot_schedule

__all__ = [
    "KINDS",
    "check_plot_path",
    "plot_bounds",
    "plot_profile",
    "plot_routes",
    "plot_schedule",
    "plot_tree",
    "save_plot",
    "save_profile",
]
