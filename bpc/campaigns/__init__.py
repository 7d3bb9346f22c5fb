"""Resumable benchmark campaigns, and tables of their results. See docs/guides/experiments.md."""

from bpc.campaigns.campaign import run_campaign
from bpc.campaigns.planning import plan_runs, read_campaign
from bpc.campaigns.references import Reference, read_references
from bpc.campaigns.results import Record, read_results
from bpc.campaigns.run import Run
from bpc.campaigns.summaries import comparison_table, runs_table, summary_table, time_table
from bpc.campaigns.table import Table

__all__ = [
    "Record",
    "Reference",
    "Run",
    "Table",
    "comparison_table",
    "plan_runs",
    "read_campaign",
    "read_references",
    "read_results",
    "run_campaign",
    "runs_table",
    "summary_table",
    "time_table",
]
