"""Lists and times as a planner reads them."""

from collections.abc import Iterable

MOST_NAMED = 12


def some(names: Iterable[str]) -> str:
    """Return "a, b and c", and count what would make the list too long."""
    *first, last = names
    if len(first) >= MOST_NAMED:
        first, last = first[:MOST_NAMED], f"{len(first) + 1 - MOST_NAMED} more"
    return f"{', '.join(first)} and {last}" if first else last


def hours(minutes: float) -> str:
    """Write ``h:mm``, or ``h:mm:ss`` between whole minutes. Hours go on past 24."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")
