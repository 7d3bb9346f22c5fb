"""Periodic routing: each customer is visited on one of its patterns of days."""
