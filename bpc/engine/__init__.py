"""Branch-cut-and-price on a formulation, whatever problem it stands for."""
