"""LP and MIP solvers behind one small interface."""

from master.engines.program import Engine


def lp_engine(name: str) -> Engine:
    """Return the engine "glop" or "highs"; the second needs the highspy package."""
    if name == "highs":
        from master.engines.highs import solve_with_highs

        return solve_with_highs
    from master.engines.glop import solve_with_glop

    return solve_with_glop
