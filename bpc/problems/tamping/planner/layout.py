"""The tables that a planner brings: their columns, other accepted headings, and units."""

from bpc.framework.tables import KILOMETRES, MINUTES, MONEY, Column, Layout, money_per

JOBS = Layout(
    "jobs",
    (
        Column("job", ("name", "id", "job name", "job id"), holds_names=True),
        Column("place", ("location", "site"), holds_names=True),
        Column("duration", ("minutes", "work time", "working time"), MINUTES),
        Column("cost per day", ("daily cost", "customer cost"), money_per("day")),
        Column("earliest", ("earliest day", "earliest date", "release date"), required=False),
        Column("deadline", ("due", "due date", "due day", "latest day"), required=False),
        Column("closed", ("closed days", "closed on"), required=False),
        Column("machines", ("machine", "allowed machines"), required=False, holds_names=True),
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
        Column("machine", ("name", "id", "machine name", "machine id"), holds_names=True),
        Column("start", ("start depot", "start place", "start location", "from"), holds_names=True),
        Column("end", ("end depot", "end place", "end location", "to"), holds_names=True),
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
        Column("from", ("origin", "start"), holds_names=True),
        Column("to", ("destination", "end"), holds_names=True),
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
        Column("place", ("name", "id", "location", "site"), holds_names=True),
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
        (
            Column("date", ("day", "dates")),
            Column("machine", ("machines",), required=False, holds_names=True),
        ),
        unsupported=("from", "to", "until", "end", "end date", "job", "place"),
        required=False,
    )
    for name in ("days off", "holidays")
)
LAYOUTS = (JOBS, MACHINES, TRACKS, PLACES, SETTINGS, *DAYS_OFF)
