"""Pictures of results. They need matplotlib, which is imported only when one is drawn."""

from typing import TYPE_CHECKING

from bpc.lazy import on_demand

if TYPE_CHECKING:
    from bpc.plots.bounds import plot_bounds
    from bpc.plots.figure import check_plot_path, save_plot, save_profile
    from bpc.plots.profile import plot_profile
    from bpc.plots.routes import plot_routes
    from bpc.plots.tree import plot_tree
    from bpc.problems.tamping.chart import plot_schedule

KINDS = ("solution", "routes", "schedule", "bounds", "tree")  # another package may add its own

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

__getattr__, __dir__ = on_demand(__name__)
