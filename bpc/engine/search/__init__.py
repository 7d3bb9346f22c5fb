"""The search that joins master and pricer: column generation, cutting and branching."""
