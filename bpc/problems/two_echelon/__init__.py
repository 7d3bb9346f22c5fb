"""Two-echelon routing: trucks supply satellites, whose vehicles serve the customers."""
