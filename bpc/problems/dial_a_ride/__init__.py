"""Dial-a-ride: pickup and delivery of passengers, whose rides may last only so long."""
