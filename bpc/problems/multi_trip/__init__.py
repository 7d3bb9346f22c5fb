"""Multi-trip routing: routes are trips, and a solution's trips must fit into the vehicles' time."""
