"""The readers of routing files."""
