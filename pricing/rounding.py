"""How far floating-point sums can be off."""

# Up to here a float holds whole numbers and halves, and the sums of two, exactly.
EXACT_HALVES = 2.0**51


def noise(terms: int) -> float:
    """Bound the error of a sum, as a share of its terms' sizes. Each may be rounded itself."""
    return (terms + 8) * 2.0**-52
