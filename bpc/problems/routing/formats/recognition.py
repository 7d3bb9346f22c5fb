"""Tell the format of a text from its first lines."""

import re
import reprlib
from collections.abc import Sequence
from itertools import islice

from bpc.errors import InputError
from bpc.files.json_text import looks_like_json
from bpc.files.text import Line, content_lines
from bpc.problems.routing.formats.cvrplib import KEYWORDS
from bpc.problems.two_echelon.reading import looks_like_two_echelon

_NUMBER = re.compile(r"[-+.]?\d")
# Files of bare numbers whose first line has several, by how many.
_BY_HEADER = {3: "li-lim", 4: "mdvrp", 5: "ropke-cordeau"}


def recognise(text: str) -> str:
    """Return the name of the format that a text is in. Its reader then finds any fault."""
    lines = list(islice(content_lines(text), 20))
    if not lines:
        raise InputError("the file is empty")
    if looks_like_json(lines[0].text):
        return "tamping"
    if looks_like_two_echelon(content_lines(text)):
        return "two-echelon"
    starts = {re.split(r"[\s:=.]", line.text, maxsplit=1)[0].upper() for line in lines}
    if any(_is_table_header(line) for line in lines):  # first, as a column may be named "type"
        return "vrpb-csv"
    # Both formats may have a line that starts with CAPACITY or VEHICLES.
    if starts & (set(KEYWORDS) - {"CAPACITY", "VEHICLES"}) and "CUST" not in starts:
        return "cvrplib"
    if starts & {"VEHICLE", "CUSTOMER", "CUST"}:
        return "solomon"
    if "ROUTE" in starts:
        raise InputError("this is a solution, but a problem is needed here")
    if _NUMBER.match(lines[0].text) and len(lines) > 1 and (name := _by_shape(lines)):
        return name
    raise lines[0].error(
        f"no known format starts with {reprlib.repr(lines[0].text)}; "
        "name the format with --format to learn what is wrong with the file"
    )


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
