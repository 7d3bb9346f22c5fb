"""The matrix files for one tour with time windows, as López-Ibáñez and Blum collect them."""

import numpy as np

from bpc.framework.files import Rows, table
from bpc.problems.routing.formats.data import RoutingData


def parse_tsptw(text: str, name: str) -> RoutingData:
    """Read the text of a file. Its matrix is both cost and time, with service included."""
    rows = Rows(text)
    size = rows.nodes("the number of nodes")
    matrix = []
    for node in range(size):
        line = rows.line(f"the matrix row of node {node}")
        matrix.append(line.values("entry"))
        if len(matrix[-1]) != size:
            raise line.error(
                f"the matrix row of node {node} needs {size} values, "
                f"but this line has {len(matrix[-1])}"
            )
    windows = [rows.take(f"node {node}", ("ready time", "due time")) for node in range(size)]
    rows.finish()
    for window in windows:
        window.require_window()
    return RoutingData(
        name=name,
        distance=np.array(matrix),
        time_windows=table(windows, "ready time", "due time"),
        vehicles=1,
    )
