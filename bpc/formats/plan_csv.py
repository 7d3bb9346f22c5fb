"""The path by which the manual of version 0.1 imports `bpc.plan_csv`."""

from bpc.problems.tamping.plans.csv_file import plan_csv

__all__ = ["plan_csv"]
