"""A result as HTML, for notebooks. It needs no matplotlib."""

from collections.abc import Iterable
from html import escape
from typing import Any

from bpc.words import percent, spoken, written_cost

_MOST_ROUTES = 40
_MOST_VISITS = 60
_MOST_REMARKS = 20


def result_html(result: Any) -> str:
    """Return a table of the result's figures, and one of its routes, with reasons and notes."""
    cause = f" ({result.stopped_by.replace('_', ' ')})" if result.stopped_by else ""
    figures = {
        "Status": result.status + cause,
        "Cost": _amount(result.objective),
        "Lower bound": _amount(result.lower_bound),
        "Gap": percent(result.gap),
        "Nodes": f"{result.nodes:,}",
        "Seconds": f"{result.seconds:.2f}",
    }
    parts = [f"<p><strong>{escape(result.instance)}</strong></p>"] if result.instance else []
    parts.append(_table(figures, [figures.values()]))
    said = {"Reasons": result.reasons, "Notes": result.notes, "Changes": result.changes}
    for heading, remarks in said.items():
        lines = list(remarks[:_MOST_REMARKS])
        if len(remarks) > _MOST_REMARKS:
            lines.append(f"and {len(remarks) - _MOST_REMARKS:,} more")
        if lines:
            parts.append(_table([heading], ([line] for line in lines)))
    if routes := result.routes[:_MOST_ROUTES]:
        rows = [(route.vehicle, _amount(route.cost), _visits(route)) for route in routes]
        parts.append(_table(("Vehicle", "Cost", "Visits"), rows))
    if len(result.routes) > _MOST_ROUTES:
        parts.append(f"<p>and {len(result.routes) - _MOST_ROUTES:,} more routes</p>")
    # The classes keep MathJax from typesetting a name that has dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _amount(value: float | None) -> str:
    return "-" if value is None else written_cost(value)


def _visits(route: Any) -> str:
    names = [f"{entry.job} ({_day(entry)})" for entry in route.schedule or ()]
    if route.deliveries is not None:
        stops = zip(route.visits, route.deliveries, strict=False)
        names = [f"{stop} ({_amount(goods)})" for stop, goods in stops]
    names = names or [spoken(visit) for visit in route.visits]
    more = f" and {len(names) - _MOST_VISITS:,} more" if len(names) > _MOST_VISITS else ""
    return " → ".join(names[:_MOST_VISITS]) + more


def _day(entry: Any) -> str:
    return f"day {entry.day}" + (f", {entry.start:%Y-%m-%d %H:%M}" if entry.start else "")


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        inner = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inner)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
