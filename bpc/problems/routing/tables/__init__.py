"""Stops and vehicles as tables."""
