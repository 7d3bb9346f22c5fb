"""Arc routing: the streets of a network are served, and not its points."""
