"""Tables from DataFrames, or from lists of dicts."""

import datetime
import math
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from bpc.errors import InputError
from bpc.files.tables.header import Layout
from bpc.files.tables.table import MAX_ROWS, Line, Table, Unreadable, Value, tidy
from bpc.inputs.containers import is_frame, is_list, is_missing
from bpc.inputs.validation import is_number


def frame_table(given: Any, layout: Layout) -> Table:
    """Return a table whose rows are numbered from 1. An index of names counts as a column."""
    if is_frame(given):
        has_names = len(given) and all(isinstance(key, str) for key in given.index)
        if given.index.name is None and has_names and layout.columns[0].name not in given:
            given = given.rename_axis(layout.columns[0].name)
        is_extra = given.index.name is not None and given.index.name not in given
        given = given.reset_index() if is_extra else given
        header, rows = list(given.columns), list(given.itertuples(index=False, name=None))
    elif is_list(given) and all(isinstance(row, Mapping) for row in given):
        header = list(dict.fromkeys(key for row in given for key in row))
        rows = [tuple(map(row.get, header)) for row in given]
    else:
        raise InputError(
            f"{layout.name} must be a DataFrame or a list of dicts, not {reprlib.repr(given)}"
        )
    if len(rows) > MAX_ROWS:
        raise InputError(f"{layout.name}: more than {MAX_ROWS:,} rows")
    lines: list[Line] = [(k, list(map(_value, row))) for k, row in enumerate([header, *rows])]
    filled = [line for line in lines if any(cell != "" for cell in line[1])]
    table = Table(layout.name, layout.name, filled, layout)
    table.header_place = layout.name
    return table


def _value(value: Any) -> Value:
    # Infinity is how Python says "no limit", and a table says it by a blank.
    if is_missing(value) or (is_number(value) and value == math.inf):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if is_number(value):
        is_long = isinstance(value, int | np.integer) and abs(int(value)) >= 10**15
        return str(value) if is_long else float(value)
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, datetime.time):
        value = datetime.timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 60:.15g} min"
    if isinstance(value, datetime.date):
        return Unreadable(f"the cell holds the date {value}; give a time of day", str(value))
    return tidy(str(value))
