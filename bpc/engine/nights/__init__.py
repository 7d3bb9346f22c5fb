"""Bounds under shifts that look at each night by itself, and so are quick on many jobs."""
