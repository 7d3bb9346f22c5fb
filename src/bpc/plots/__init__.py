"""Pictures of a result. They need matplotlib, which is imported only when one is drawn."""

from bpc.plots.figure import check_plot_path, save_plot
from bpc.plots.route_map import plot_routes
from bpc.plots.schedule import plot_schedule

__all__ = ["check_plot_path", "plot_routes", "plot_schedule", "save_plot"]
