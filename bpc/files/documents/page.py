"""A page that is one file, has no script and fetches nothing."""

from collections.abc import Iterable
from datetime import date, time
from importlib.resources import files

from bpc.files.documents.listing import Listing, Value
from bpc.files.documents.text import markup_text

FORMAT_VERSION = 1
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def page(name: str, front: Iterable[Listing], parts: Iterable[str], style: str = "") -> str:
    """Return the text of an .html file: tables side by side, and then parts that are markup."""
    title = markup_text(name or "Plan")
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8") + style
    lines = [
        "<!DOCTYPE html>",
        f'<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="bpc plan '
        f'{FORMAT_VERSION}">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>\n{style}</style></head><body><h1>{title}</h1>",
        f'<div class="front">{"".join(map(section, front))}</div>',
        *parts,
        "</body></html>\n",
    ]
    return "\n".join(lines)


def section(listing: Listing, if_empty: str = "None.") -> str:
    """Return a table under its title."""
    columns = zip(*listing.rows, strict=True)
    numbers = [[value for value in own if isinstance(value, int | float)] for own in columns]
    sides = [' class="number"' if own else "" for own in numbers]
    decimals = [2 if any(value % 1 for value in own) else 0 for own in numbers]

    def row(tag: str, cells: Iterable[Value]) -> str:
        inner = (
            f"<{tag}{side}>{_shown(cell, digits)}</{tag}>"
            for cell, side, digits in zip(cells, sides, decimals, strict=True)
        )
        return f"<tr>{''.join(inner)}</tr>\n"

    table = f"<p>{if_empty}</p>"
    if listing.rows:
        head = f"<thead>{row('th', listing.header)}</thead>" if listing.header else ""
        table = f"<table>{head}<tbody>{''.join(row('td', r) for r in listing.rows)}</tbody></table>"
    return f"<section><h2>{markup_text(listing.title)}</h2>{table}</section>"


def _shown(value: Value, decimals: int) -> str:
    if isinstance(value, date):
        return f"<time>{_WEEKDAYS[value.weekday()]} {value}</time>"
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, int | float):
        return f"{value:,.{decimals}f}"
    return markup_text(value or "")
