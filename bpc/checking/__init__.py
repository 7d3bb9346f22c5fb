"""What the checks of all problems share. None of it is shared with the solver."""
