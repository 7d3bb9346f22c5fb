"""Ruin and recreate over several days, where the problem says when a customer gets what."""
