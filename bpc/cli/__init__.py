"""The `bpc` command."""

from bpc.cli.app import main

__all__ = ["main"]
