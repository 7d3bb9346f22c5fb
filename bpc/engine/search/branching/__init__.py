"""What to branch on, and how to choose."""
