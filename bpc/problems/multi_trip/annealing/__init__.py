"""Ruin and recreate for trips and their vehicles. The kernel has its own folder, and so cache."""
