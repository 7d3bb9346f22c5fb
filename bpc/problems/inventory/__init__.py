"""Inventory routing: when to visit each customer, and how much to deliver."""
