"""Turns what a user passes from Python into checked numbers and arrays."""
