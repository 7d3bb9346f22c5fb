"""Vehicle routing, with features that combine."""
