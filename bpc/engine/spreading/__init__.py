"""Spreads the open subtrees of one search over the workers of a Dask scheduler."""
