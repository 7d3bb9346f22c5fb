"""The tables that a planner brings: their columns, other accepted headings, and units."""

from bpc.framework.tables import SIGNS, Column, Layout

MINUTES = {
    "min": 1.0,
    "h": 60.0,
    "minutes": 1.0,
    "hours": 60.0,
    "mins": 1.0,
    "hrs": 60.0,
    "hr": 60.0,
    "h mm": 60.0,
    "hh mm": 60.0,
}
KILOMETRES = {"km": 1.0, "m": 0.001, "mi": 1.609344, "miles": 1.609344}
# Currencies are labels, and are not converted. They are listed so that "(kEUR)" is refused.
MONEY = dict.fromkeys(SIGNS, 1.0)


def money_per(unit: str) -> dict[str, float]:
    """Return the units of a rate, such as ``EUR`` and ``EUR/day``."""
    return MONEY | {f"{currency} per {unit}".strip(): 1.0 for currency in (*MONEY, "")}


JOBS = Layout(
    "jobs",
    (
        Column("job", ("name", "id", "job name", "job id")),
        Column("place", ("location", "site")),
        Column("duration", ("minutes", "work time", "working time"), MINUTES),
        Column("cost per day", ("daily cost", "customer cost"), money_per("day")),
        Column("earliest", ("earliest day", "earliest date", "release date"), required=False),
        Column("deadline", ("due", "due date", "due day", "latest day"), required=False),
        Column("closed", ("closed days", "closed on"), required=False),
        Column("machines", ("machine", "allowed machines"), required=False),
        Column("late cost per day", ("late cost",), money_per("day"), required=False),
        Column("penalty", (), MONEY, required=False),
        Column("status", required=False),
    ),
    unsupported=(
        *("latest", "latest start", "earliest start", "time window", "closed from", "closed until"),
        *("machine type", "priority", "predecessor", "after", "before"),
    ),
    unrelated=("close", "stats", "total cost per day"),
)
MACHINES = Layout(
    "machines",
    (
        Column("machine", ("name", "id", "machine name", "machine id")),
        Column("start", ("start depot", "start place", "start location", "from")),
        Column("end", ("end depot", "end place", "end location", "to")),
        Column("pace", required=False),
        Column("days off", ("day off", "holidays"), required=False),
        Column("last day", ("last date",), required=False),
    ),
    unsupported=(
        *("speed", "capacity", "count", "quantity", "cost per km", "cost per day", "fixed cost"),
        *("shift length", "available", "available from", "available until"),
    ),
    unrelated=("place", "space"),
)
TRACKS = Layout(
    "tracks",
    (
        Column("from", ("origin", "start")),
        Column("to", ("destination", "end")),
        Column("length", ("distance", "km"), KILOMETRES, required=False),
        Column("cost", ("travel cost",), MONEY, required=False),
        Column("minutes", ("time", "travel time", "duration"), MINUTES),
        Column("one way", ("oneway", "directed"), required=False),
    ),
    unsupported=(
        *("direction", "two way", "both ways", "bidirectional", "cost per km", "toll"),
        *("closed", "closed from", "closed until"),
    ),
)
PLACES = Layout(
    "places",
    (
        Column("place", ("name", "id", "location", "site")),
        Column("x", ("easting",), required=False),
        Column("y", ("northing",), required=False),
        Column("latitude", ("lat",), required=False),
        Column("longitude", ("lon", "lng", "long"), required=False),
    ),
    required=False,
)
SETTINGS = Layout(
    "settings",
    (Column("setting", ("name", "key", "parameter")), Column("value")),
    unsupported=("unit", "units"),
    required=False,
)
DAYS_OFF = tuple(
    Layout(
        name,
        (Column("date", ("day", "dates")), Column("machine", ("machines",), required=False)),
        unsupported=("from", "to", "until", "end", "end date", "job", "place"),
        required=False,
    )
    for name in ("days off", "holidays")
)
LAYOUTS = (JOBS, MACHINES, TRACKS, PLACES, SETTINGS, *DAYS_OFF)
