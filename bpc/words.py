"""Numbers, times and lists as people read them."""

from collections.abc import Iterable

MOST_NAMED = 12


def counted(count: int, noun: str) -> str:
    """Return "1 job" or "2 jobs".

    Parameters
    ----------
    count
        The number.
    noun
        The word for one of them.
    """
    return f"{count} {noun}{'' if count == 1 else 's'}"


def day_name(day: int) -> str:
    """Return what a day is called as the vehicle of a route."""
    return f"day {day}"


def amount(value: float | None) -> str:
    """Format a cost or a time without the noise of binary fractions.

    Parameters
    ----------
    value
        The number, or None if it is not known.
    """
    if value is None:
        return "-"
    if float(value).is_integer():
        return f"{value:.0f}"
    # Twelve digits would lose the decimals of a huge cost.
    return f"{value:.12g}" if abs(value) < 1e9 else f"{value:.3f}".rstrip("0").rstrip(".")


def vehicle_limit(most: int | None, when: str = "") -> str:
    """Return "at most 2 vehicles", followed by `when`, or say that there is no limit."""
    return "any number of vehicles" if most is None else f"at most {counted(most, 'vehicle')}{when}"


def written_cost(value: float) -> str:
    """Return a cost to twelve digits, or with all its whole ones, as a sum of Unix times needs."""
    return f"{value:,.12g}" if abs(value) < 1e11 else f"{value:,.0f}"


def percent(gap: float | None) -> str:
    """Format a gap, so that one which is not closed never reads as zero."""
    if gap is None:
        return "-"
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def spoken(visit: object) -> str:
    """Return a visit as text; one with several parts, such as a street, as "3-7"."""
    return "-".join(map(str, visit)) if isinstance(visit, tuple) else str(visit)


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
