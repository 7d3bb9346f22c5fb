"""A routing problem in the search's terms."""
