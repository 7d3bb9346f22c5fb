"""Tell the format of a text from its first lines."""

import re
from collections.abc import Sequence

from bpc.framework.files import Line
from bpc.problems.routing.formats.cvrplib import KEYWORDS

_NUMBER = re.compile(r"[-+.]?\d")
# Files of bare numbers whose first line has several, by how many.
_BY_HEADER = {3: "li-lim", 4: "mdvrp", 5: "ropke-cordeau"}


def recognise(lines: Sequence[Line]) -> str | None:
    """Return the name of the format that a text is in, if any. Its reader then finds any fault."""
    starts = {re.split(r"[\s:=.]", line.text, maxsplit=1)[0].upper() for line in lines}
    if any(_is_table_header(line) for line in lines):  # first, as a column may be named "type"
        return "vrpb-csv"
    # Both formats may have a line that starts with CAPACITY or VEHICLES.
    if starts & (set(KEYWORDS) - {"CAPACITY", "VEHICLES"}) and "CUST" not in starts:
        return "cvrplib"
    if starts & {"VEHICLE", "CUSTOMER", "CUST"}:
        return "solomon"
    numeric = _NUMBER.match(lines[0].text) and len(lines) > 1 and "ROUTE" not in starts
    return _by_shape(lines) if numeric else None


def _is_table_header(line: Line) -> bool:
    cells = re.split(r"[,;\t|]", re.sub(r'[" _]', "", line.text[:1000].lower()))
    return {"nodeid", "demand"} <= set(cells)


def _by_shape(lines: Sequence[Line]) -> str | None:
    widths = [len(line.text.split(maxsplit=9)) for line in lines]
    if widths[0] > 1:
        return _BY_HEADER.get(widths[0])
    if not lines[0].text.replace(".", "", 1).isdecimal():
        return None
    if widths[1] == 1 and widths[2:3] != [2]:
        return "vrpb"
    # A matrix of four nodes starts like a list of nodes, but then come windows.
    if widths[1] == 4 and not (lines[0].text == "4" and widths[5:6] == [2]):
        return "hfvrp"
    return "tsptw"
