"""A planner's own tables, read as a tamping problem."""
