"""The tables of stops, vehicles and travel: their columns, other accepted headings, and units."""

from functools import partial

from bpc.framework.tables import (
    KILOMETRES,
    MINUTES,
    MONEY,
    Column,
    Layout,
    money_per,
    named_columns,
)

_optional = partial(Column, required=False)
_layout = partial(
    Layout, remedy_for_marks="write it with no mark between thousands, or with one more decimal"
)
_SPEEDS = {"km per h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "m per s": 3.6}

STOPS = _layout(
    "stops",
    (
        Column("name", ("stop", "id", "customer", "stop name"), holds_names=True),
        _optional("lat", ("latitude",)),
        _optional("lon", ("longitude", "lng", "long")),
        _optional("x", ("easting",), KILOMETRES),
        _optional("y", ("northing",), KILOMETRES),
        _optional("demand", ("delivery",), family=True),
        _optional("pickup", family=True),
        _optional("opens", ("open", "earliest", "window start", "ready time"), MINUTES),
        _optional("closes", ("close", "latest", "window end", "due time"), MINUTES),
        _optional("service", ("service time", "service duration"), MINUTES),
        _optional("penalty", (), MONEY),
    ),
    unsupported=(
        *("time window", "window", "priority", "skills", "vehicle", "vehicles", "release"),
        *("pickup time", "delivery time", "pickup from", "delivery from", "delivery to"),
    ),
    unrelated=("delivery address", "delivery note", "delivery date", "pickup address", "lot"),
)
VEHICLES = _layout(
    "vehicles",
    (
        Column("name", ("vehicle", "id", "type", "vehicle name"), holds_names=True),
        _optional("count", ("number", "quantity")),
        _optional("capacity", family=True),
        _optional("start", ("from", "start depot"), holds_names=True),
        _optional("end", ("to", "end depot"), holds_names=True),
        _optional("shift start", (), MINUTES),
        _optional("shift end", (), MINUTES),
        _optional("speed", (), _SPEEDS),
        _optional("fixed cost", (), MONEY),
        _optional("cost per km", (), money_per("km")),
    ),
    unsupported=(
        *("depot", "break", "skills", "max distance", "max duration", "range", "cost per hour"),
        *("shift", "shift length", "reload"),
    ),
    required=False,
)
TRAVEL = _layout(
    "travel",
    (
        Column("from", ("origin",), holds_names=True),
        Column("to", ("destination",), holds_names=True),
        Column("km", ("distance", "length"), KILOMETRES),
        _optional("minutes", ("time", "travel time", "duration"), MINUTES),
    ),
    unsupported=("vehicle", "cost", "toll", "one way"),
    required=False,
)
LAYOUTS = (STOPS, VEHICLES, TRAVEL)


def looks_like_stops(text: str) -> bool:
    """Whether a text has a header with a position and a name, or with a name and much else."""
    columns = named_columns(text, STOPS)
    return {"lat", "lon"} <= columns or ("name" in columns and len(columns) > 2)
